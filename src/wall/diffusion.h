// What one step of diffusion does at the wall: it absorbs vorticity, and emits a sheet.
#pragma once

#include "base/numeric.h"

// The chance that a Brownian path from x2 to `next` never touched the wall.
static inline double survival(double x2, double next, double nu_dt) {
    if (x2 >= 0 || next >= 0) return 0;
    return x2 * next > 24 * nu_dt ? 1 : 1 - exp(-x2 * next / nu_dt);
}

// A wall value θ adds the vorticity θ erfc(|x2| / 2√(ν dt)). This is its integral for θ = 1.
static inline double sheet_per_theta(double nu_dt) {
    return 2 * sqrt(nu_dt / PI);
}

// The depth, in units of 2√(ν dt), below which the given share of that vorticity lies.
double sheet_depth(double share);
