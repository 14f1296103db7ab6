// Exact solutions for one step of diffusion beside a plane wall: the survival probability of a
// Brownian bridge, which gives the absorption, and the erfc profile of the vortex sheet that the
// wall emits. Nothing here is collective.
#pragma once

#include "geometry/bounds.h"

// Returns the probability that a Brownian path never touched the wall, given its distances from the
// wall at the two ends of the step. A distance is negative in the solid.
static inline double survival_probability(double from, double to, double nu_dt) {
    if (from <= 0 || to <= 0) return 0;
    return from * to > 24 * nu_dt ? 1 : 1 - exp(-from * to / nu_dt);
}

// Returns the distance beyond which absorption is negligible: a path whose ends are both this far
// from the wall is taken to survive.
static inline double absorption_distance(double nu_dt) {
    return 5 * sqrt(nu_dt);
}

// A steady wall vorticity θ adds the vorticity θ erfc(|x2| / 2√(ν dt)) in one step. Returns its
// integral over the depth, the sheet's strength, for θ = 1.
static inline double sheet_per_theta(double nu_dt) {
    return 2 * sqrt(nu_dt / PI);
}

// Returns the depth, in units of 2√(ν dt), beyond which the given fraction of that vorticity lies.
// This inverse distribution function turns a uniform draw into a particle's depth.
double sheet_depth(double fraction);

// If θ varies during the step, the sheet's strength is that of its mean with the weight 1/√(time
// left). Each quantity below equals that mean, plus its factor times the change in the mean since
// an earlier step.
typedef struct {
    double at_end;        // θ at the end of the step
    double second_moment; // the mean with the weight √(time left), which gives the sheet's ∫x2² ω
} ThetaFactors;

// Returns factors that are exact for θ = a + b/√t. That form holds after an impulsive start, and at
// later times it is as accurate as a linear one.
ThetaFactors theta_factors(Span earlier, Span step);
