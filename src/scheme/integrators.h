// The rules that turn velocities into a step's drift ∫u dt.
#pragma once

#include "scheme/motion.h"

// What a rule with a second stage works on.
typedef struct {
    const Motion *motion;
    int count;
    Particles *const *sets; // that the step moves, with the velocity at its start
    Particles *trials;      // room for a copy of each

    // Gives `trials` the velocity that they would have at the end of the step.
    Status (*velocity_at_end)(void *context, Particles *trials);
    void *context;
} Stage;

typedef struct {
    int order;
    unsigned extras;           // the optional properties that it needs of the particles
    double bytes_per_particle; // that it keeps

    // Replaces the sets' velocities by better ones, before they move. May be NULL.
    Status (*correct)(const Stage *stage);
    Drift *drift;
} Integrator;

extern const Integrator INTEGRATORS[INTEGRATOR_COUNT];

// For -integrator, in the same order, and then NULL.
extern const char *const INTEGRATOR_NAMES[];
