// X' = X + u dt + √(2ν dt) ξ, for one set of particles.
#pragma once

#include "scheme/internal.h"

// Moves the solver's set number `set` with the velocity that it holds, into `to`, which may be the
// set itself. The noise is the same however often a step calls this. The circulation of a particle
// that the wall absorbs is multiplied by its chance of having survived.
Status motion_advance(Solver *solver, int set, double dt, Particles *to);
