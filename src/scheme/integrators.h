// The rules that turn velocities into a step's drift ∫u dt.
#pragma once

#include "scheme/motion.h"

// A set that a step moves. Its particles hold the velocity at the step's start.
typedef struct {
    Motion motion;
    Particles *particles;
    Particles *trial; // room for a copy of them
} MovingSet;

// What a rule with a second stage works on.
typedef struct {
    const MovingSet *sets;
    int count;

    // Gives the trial particles the velocity that they would have at the end of the step.
    Status (*velocity_at_end)(void *context);
    void *context;
} Stage;

typedef struct {
    int order;                 // of the whole step, with its noise, its births and its boundaries
    double stride;             // how long its steps through eddies may be, beside those of ab2
    double most_turn;          // the ω dt that is too long for any population
    unsigned extras;           // the optional properties that it needs of the particles
    double bytes_per_particle; // that it keeps

    // Replaces the sets' velocities by better ones, before they move. May be NULL.
    Status (*correct)(const Stage *stage);
    Drift *drift;
} Integrator;

extern const Integrator INTEGRATORS[INTEGRATOR_COUNT];

// The method's stride. It falls towards 1 with the noise, since the errors of second order remain.
double integrator_stride(const Method *method);

// For -integrator, in the same order, and then NULL.
extern const char *const INTEGRATOR_NAMES[];
