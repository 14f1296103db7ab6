// What one step of diffusion does at the wall: it absorbs vorticity, and emits a sheet.
#pragma once

#include "geometry/bounds.h"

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

// The same is true of a θ that varies, if it is replaced by its mean with the weight 1/√(time
// left). Two other values follow from the change in that mean since an earlier step, times these
// factors.
typedef struct {
    double at_end;    // θ at the end of the step
    double by_spread; // the mean with the weight √(time left), which gives the sheet's ∫x2² ω
} ThetaFactors;

// They are exact for θ = a + b/√t. That holds after an impulsive start, and later on it is as good
// as a straight line.
ThetaFactors theta_factors(Span earlier, Span step);
