// The Euler-Maruyama move X' = X + drift + √(2ν dt) ξ of one set of particles, with absorption at
// the boundaries. The integrator supplies the drift.
#pragma once

#include "scheme/population.h"

typedef struct {
    double dt;
    double ages[3];     // how old the past velocities are, latest first; 0 if there is none
    bool is_short_step; // the step is too short to update the velocity history
} StepLengths;

// Sets the drift ∫u dt of a range of particles, from the velocity that they hold.
typedef void Drift(const Particles *particles, Range range, StepLengths lengths, double *drift1,
                   double *drift2);

typedef struct {
    const Population *population;
    int set; // its number among the population's sets in this step, which selects its noise
    Drift *drift;
    StepLengths lengths;
} Motion;

// Moves `from` into `to`, which may be the same. A set gets the same noise however often it is
// moved in one step. The weight of a particle that the boundary absorbs is multiplied by its
// survival probability. It is not collective: a blow-up is left to be checked.
void motion_advance(const Motion *motion, const Particles *from, Particles *to);
