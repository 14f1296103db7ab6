// What one step of diffusion does at the wall: it absorbs vorticity, and emits a sheet.
#pragma once

#include "base/numeric.h"

// The chance that a Brownian path never touched the wall, given its distances from it at the two
// ends of the step. A distance is negative in the solid.
static inline double survival(double from, double to, double nu_dt) {
    if (from <= 0 || to <= 0) return 0;
    return from * to > 24 * nu_dt ? 1 : 1 - exp(-from * to / nu_dt);
}

// A path whose ends are both this far from the wall is certain to survive.
static inline double clear_distance(double nu_dt) {
    return 5 * sqrt(nu_dt);
}

// A wall value θ adds the vorticity θ erfc(|x2| / 2√(ν dt)). This is its integral for θ = 1.
static inline double sheet_per_theta(double nu_dt) {
    return 2 * sqrt(nu_dt / PI);
}

// The depth, in units of 2√(ν dt), below which the given share of that vorticity lies.
double sheet_depth(double share);
