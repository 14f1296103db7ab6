// Fixes the additive constant of each body's surface pressure, so that the pressure is 0 at
// infinity. It uses the Green's function representation of the total head.
#pragma once

#include "scheme/solution.h"

// Whether the flow has a pressure at infinity to which the bodies' pressure can be referred. It is
// not collective.
bool far_pressure_is_known(const Flow *flow);

// Adds each body's constant to `pressure`, which has one value for each panel. `velocities` is
// working memory. It is collective.
Status far_pressure_apply(const Solution *solution, Buffer *velocities, double *pressure);
