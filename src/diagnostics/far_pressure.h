// The constant that the pressure along a body lacks.
#pragma once

#include "scheme/solution.h"

// Whether a flow has a pressure far away that the bodies' can be tied to. Not collective.
bool far_pressure_is_known(const Flow *flow);

// Adds to each body's `pressure`, by panel, what makes it 0 far away. `velocities` is working
// memory.
Status far_pressure_apply(const Solution *solution, Buffer *velocities, double *pressure);
