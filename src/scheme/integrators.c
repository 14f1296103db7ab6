#include "scheme/integrators.h"

// Euler: u dt.
HOT_LOOP static void euler_drift(const Particles *particles, Range run, StepLengths lengths,
                                 double *restrict drift1, double *restrict drift2) {
    const double *u1 = particles->u1 + run.first, *u2 = particles->u2 + run.first;
    for (int64_t i = 0; i < run.count; i++) {
        drift1[i] = lengths.dt * u1[i];
        drift2[i] = lengths.dt * u2[i];
    }
}

// Heun: takes the whole step on trial, with the same noise, and averages its two velocities.
static Status heun_correct(const Stage *stage) {
    for (int s = 0; s < stage->count; s++)
        motion_advance(stage->motion, s, stage->sets[s], &stage->trials[s]);
    TRY(stage->velocity_at_end(stage->context, stage->trials));
    for (int s = 0; s < stage->count; s++) {
        const Particles *start = stage->sets[s], *end = &stage->trials[s];
        for (int64_t i = 0; i < start->count; i++) {
            start->u1[i] = (start->u1[i] + end->u1[i]) / 2;
            start->u2[i] = (start->u2[i] + end->u2[i]) / 2;
        }
    }
    return OK;
}

// Adams-Bashforth: u + (u - last u) dt / (2 last dt) is the velocity at the middle of the step. A
// newborn particle has no last velocity, and takes Euler's step. After a far shorter step the
// difference is mostly noise, so it is not taken far.
HOT_LOOP static void ab2_drift(const Particles *particles, Range run, StepLengths lengths,
                               double *restrict drift1, double *restrict drift2) {
    const double dt = lengths.dt,
                 lead = lengths.since_last > 0 ? min(dt / (2 * lengths.since_last), 4) : 0;
    const double *u1 = particles->u1 + run.first, *u2 = particles->u2 + run.first;
    float *last = particles->last_u + 2 * run.first;
    for (int64_t i = 0; i < run.count; i++) {
        const double change1 = u1[i] - last[2 * i], change2 = u2[i] - last[2 * i + 1];
        drift1[i] = dt * (u1[i] + lead * (isnan(change1) ? 0 : change1));
        drift2[i] = dt * (u2[i] + lead * (isnan(change2) ? 0 : change2));
    }
    for (int64_t i = 0; !lengths.is_sliver && i < run.count; i++) {
        last[2 * i] = (float)u1[i];
        last[2 * i + 1] = (float)u2[i];
    }
}

const Integrator INTEGRATORS[INTEGRATOR_COUNT] = {
    [INTEGRATOR_EULER] = {.order = 1, .drift = euler_drift},
    [INTEGRATOR_HEUN] = {.order = 2,
                         .bytes_per_particle = 40,
                         .correct = heun_correct,
                         .drift = euler_drift},
    [INTEGRATOR_AB2] = {.order = 2,
                        .extras = WITH_LAST_VELOCITY,
                        .bytes_per_particle = 8,
                        .drift = ab2_drift},
};

const char *const INTEGRATOR_NAMES[] = {"default", "euler", "heun", "ab2", NULL};
