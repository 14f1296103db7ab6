#include "scheme/integrators.h"

#include "scheme/adams_bashforth.h"
#include "scheme/default_rules.h"

// Euler's method: the drift is u dt.
HOT_LOOP static void euler_drift(const Particles *particles, Range range, StepLengths lengths,
                                 double *restrict drift1, double *restrict drift2) {
    const double *u1 = particles->u1 + range.first, *u2 = particles->u2 + range.first;
    for (int64_t i = 0; i < range.count; i++) {
        drift1[i] = lengths.dt * u1[i];
        drift2[i] = lengths.dt * u2[i];
    }
}

// Heun's method: takes a trial step with the same noise, and averages the velocities at its two
// ends. The fraction that the boundary absorbs on the way keeps the first velocity; otherwise the
// pressure would be wrong.
static Status heun_correct(const Stage *stage) {
    for (int s = 0; s < stage->count; s++) {
        const Particles *start = stage->sets[s].particles, *end = stage->sets[s].trial;
        motion_advance(&stage->sets[s].motion, start, stage->sets[s].trial);
        // Absorbed particles go back to their start, since one point beyond the wall would make the
        // sum copy all the points.
        for (int64_t i = 0; i < end->count; i++)
            if (end->gamma[i] == 0) end->x1[i] = start->x1[i], end->x2[i] = start->x2[i];
    }
    TRY(stage->velocity_at_end(stage->context));
    for (int s = 0; s < stage->count; s++) {
        const Particles *start = stage->sets[s].particles, *end = stage->sets[s].trial;
        for (int64_t i = 0; i < start->count; i++) {
            const double end_weight =
                start->gamma[i] != 0 ? end->gamma[i] / start->gamma[i] / 2 : 0;
            start->u1[i] += end_weight * (end->u1[i] - start->u1[i]);
            start->u2[i] += end_weight * (end->u2[i] - start->u2[i]);
        }
    }
    return OK;
}

const Integrator INTEGRATORS[INTEGRATOR_COUNT] = {
    [INTEGRATOR_EULER] = {.order = 1,
                          .stride = 1,
                          .max_omega_dt = EULER_MAX_OMEGA_DT,
                          .drift = euler_drift},
    [INTEGRATOR_HEUN] = {.order = 2,
                         .stride = 1,
                         .max_omega_dt = SECOND_ORDER_MAX_OMEGA_DT,
                         .bytes_per_particle = 40,
                         .correct = heun_correct,
                         .drift = euler_drift},
    [INTEGRATOR_AB2] = {.order = 2,
                        .stride = 1,
                        .max_omega_dt = SECOND_ORDER_MAX_OMEGA_DT,
                        .extras = WITH_LAST_VELOCITY,
                        .bytes_per_particle = 8,
                        .drift = ab2_drift},
    [INTEGRATOR_AB4] = {.order = 2,
                        .stride = AB4_STRIDE,
                        .max_omega_dt = SATURATED_OMEGA_DT,
                        .extras = WITH_LAST_VELOCITY | WITH_VELOCITY_CHANGES,
                        .bytes_per_particle = 16,
                        .drift = ab4_drift},
};

double integrator_stride(const Method *method) {
    const double noise_ratio =
        LOW_NOISE_POPULATION / max((double)method->particles, LOW_NOISE_POPULATION);
    return max(INTEGRATORS[method->integrator].stride * pow(noise_ratio, STRIDE_EXPONENT), 1);
}

const char *const INTEGRATOR_NAMES[] = {"default", "euler", "heun", "ab2", "ab4", NULL};
