// X' = X + drift + √(2ν dt) ξ, for one set of particles, and what the boundary absorbs on the way.
#pragma once

#include "boundary/boundaries.h"
#include "scheme/context.h"

typedef struct {
    double dt;
    double ages[3]; // of the particles' last velocities, the latest first; 0 where there is none
    bool is_short_step; // so short that the velocity at its start is not worth keeping as the last
} StepLengths;

// Sets the drift ∫u dt of a run of particles, from the velocity that they hold.
typedef void Drift(const Particles *particles, Range run, StepLengths lengths, double *drift1,
                   double *drift2);

typedef struct {
    const StepContext *context;
    Boundaries *boundaries;
    Drift *drift;
    StepLengths lengths;
} Motion;

// Moves `from` into `to`, which may be the same. `set` numbers it among the sets of this step: its
// noise is the same however often it is moved. The circulation of a particle that the boundary
// absorbs is multiplied by its chance of having survived. Not collective: a blow-up is left to be
// agreed.
void motion_advance(const Motion *motion, int set, const Particles *from, Particles *to);
