// X' = X + u dt + √(2ν dt) ξ, for one set of particles.
#pragma once

#include "scheme/internal.h"

// Moves the solver's set number `set` with the velocity that it holds, into `to`, which may be the
// set itself. The noise is the same however often a step calls this. In the stratified scheme each
// circulation is multiplied by the particle's chance of having survived the wall.
Status motion_advance(Solver *solver, int set, double dt, Particles *to);
