// The table of time integrators (Euler, Heun, AB2 and AB4), which turn velocities into a step's
// drift ∫u dt.
#pragma once

#include "scheme/motion.h"

// A set that a step moves. Its particles hold the velocity at the step's start.
typedef struct {
    Motion motion;
    Particles *particles;
    Particles *trial; // storage for the predictor's copy of them
} MovingSet;

// The arguments of a predictor-corrector's second stage.
typedef struct {
    const MovingSet *sets;
    int count;

    // Gives the trial particles the velocity that they would have at the end of the step.
    Status (*velocity_at_end)(void *context);
    void *context;
} Stage;

typedef struct {
    int order;     // the weak order of the step, including noise, sources and boundaries
    double stride; // its step length in eddies, relative to that of ab2
    // The Ω dt that is too long for any number of particles. An eddy that a step makes unstable
    // spreads until its Ω dt is about SATURATED_OMEGA_DT, so no larger value is ever observed.
    double max_omega_dt;
    unsigned extras;           // the optional particle columns that it needs
    double bytes_per_particle; // the extra memory that it needs

    // Replaces the sets' velocities by corrected ones, before they move. It is collective, and may
    // be NULL.
    Status (*correct)(const Stage *stage);
    Drift *drift;
} Integrator;

extern const Integrator INTEGRATORS[INTEGRATOR_COUNT];

// Returns the stride for the method's number of particles. It falls towards 1 as more particles
// lower the noise, since the step's other second-order errors then dominate.
double integrator_stride(const Method *method);

// The values of -integrator, in the order of INTEGRATORS and terminated by NULL.
extern const char *const INTEGRATOR_NAMES[];
