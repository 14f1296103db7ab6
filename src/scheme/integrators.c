#include "scheme/integrators.h"

#include "scheme/adams_bashforth.h"
#include "scheme/default_rules.h"

// Euler: u dt.
HOT_LOOP static void euler_drift(const Particles *particles, Range run, StepLengths lengths,
                                 double *restrict drift1, double *restrict drift2) {
    const double *u1 = particles->u1 + run.first, *u2 = particles->u2 + run.first;
    for (int64_t i = 0; i < run.count; i++) {
        drift1[i] = lengths.dt * u1[i];
        drift2[i] = lengths.dt * u2[i];
    }
}

// Heun: takes the whole step on trial, with the same noise, and averages its two velocities. What
// the boundary absorbs on the way keeps the first, or it would falsify the pressure.
static Status heun_correct(const Stage *stage) {
    for (int s = 0; s < stage->count; s++) {
        const Particles *start = stage->sets[s].particles, *end = stage->sets[s].trial;
        motion_advance(&stage->sets[s].motion, start, stage->sets[s].trial);
        // A point beyond the wall would make the sum copy them all.
        for (int64_t i = 0; i < end->count; i++)
            if (end->gamma[i] == 0) end->x1[i] = start->x1[i], end->x2[i] = start->x2[i];
    }
    TRY(stage->velocity_at_end(stage->context));
    for (int s = 0; s < stage->count; s++) {
        const Particles *start = stage->sets[s].particles, *end = stage->sets[s].trial;
        for (int64_t i = 0; i < start->count; i++) {
            const double share = start->gamma[i] != 0 ? end->gamma[i] / start->gamma[i] / 2 : 0;
            start->u1[i] += share * (end->u1[i] - start->u1[i]);
            start->u2[i] += share * (end->u2[i] - start->u2[i]);
        }
    }
    return OK;
}

const Integrator INTEGRATORS[INTEGRATOR_COUNT] = {
    [INTEGRATOR_EULER] = {.order = 1,
                          .stride = 1,
                          .most_turn = EULER_MAX_OMEGA_DT,
                          .drift = euler_drift},
    [INTEGRATOR_HEUN] = {.order = 2,
                         .stride = 1,
                         .most_turn = SECOND_ORDER_MAX_OMEGA_DT,
                         .bytes_per_particle = 40,
                         .correct = heun_correct,
                         .drift = euler_drift},
    [INTEGRATOR_AB2] = {.order = 2,
                        .stride = 1,
                        .most_turn = SECOND_ORDER_MAX_OMEGA_DT,
                        .extras = WITH_LAST_VELOCITY,
                        .bytes_per_particle = 8,
                        .drift = ab2_drift},
    [INTEGRATOR_AB4] = {.order = 2,
                        .stride = AB4_STRIDE,
                        .most_turn = SATURATED_OMEGA_DT,
                        .extras = WITH_LAST_VELOCITY | WITH_VELOCITY_CHANGES,
                        .bytes_per_particle = 16,
                        .drift = ab4_drift},
};

double integrator_stride(const Method *method) {
    const double scarcity =
        LOW_NOISE_POPULATION / max((double)method->particles, LOW_NOISE_POPULATION);
    return max(INTEGRATORS[method->integrator].stride * pow(scarcity, STRIDE_EXPONENT), 1);
}

const char *const INTEGRATOR_NAMES[] = {"default", "euler", "heun", "ab2", "ab4", NULL};
