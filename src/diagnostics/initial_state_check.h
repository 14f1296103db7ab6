// Checks the discrete initial state against the fields that the user gave, in circulation and in
// velocity. Both functions are collective.
#pragma once

#include "scheme/solution.h"

// Computes the fraction of the initial vorticity that the particles miss or misplace, or that of
// the source for the scheme's cells if it is greater. The comparison has a resolution of a quarter
// of the box.
Status initial_seeding_error(const Solution *solution, double *missed);

// Computes the median relative error of the initial velocity, at points where the given one is
// smooth and strong. It is 0 if no velocity was given.
Status initial_velocity_error(const Solution *solution, double *error);
