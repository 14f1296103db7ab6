// Holds a run's start against the fields that the user gave. Both functions are collective.
#pragma once

#include "scheme/solution.h"

// The share of the initial vorticity that the particles miss or misplace, or of the source that the
// scheme's cells do, on the scale of a quarter of the box.
Status initial_seeding_error(const Solution *solution, double *missed);

// The typical relative error of the velocity against the initial one that was given, where that is
// smooth and strong. It is 0 if none was given.
Status initial_velocity_error(const Solution *solution, double *error);
