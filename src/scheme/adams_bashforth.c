#include "scheme/adams_bashforth.h"

#include <string.h>

// After a far shorter step the difference of two velocities is mostly noise, so it is not taken
// far.
static double first_weight(StepLengths lengths) {
    return lengths.ages[0] > 0 ? min(lengths.dt / (2 * lengths.ages[0]), 4) : 0;
}

// u + (u - last u) dt / (2 last dt) is the velocity at the middle of the step. A newborn particle
// has no last velocity, and takes Euler's step.
HOT_LOOP static void two_steps(const Particles *particles, Range run, StepLengths lengths,
                               double *restrict drift1, double *restrict drift2) {
    const double dt = lengths.dt, lead = first_weight(lengths);
    const double *u1 = particles->u1 + run.first, *u2 = particles->u2 + run.first;
    float *last = particles->last_u + 2 * run.first;
    for (int64_t i = 0; i < run.count; i++) {
        const double change1 = u1[i] - last[2 * i], change2 = u2[i] - last[2 * i + 1];
        drift1[i] = dt * (u1[i] + lead * (isnan(change1) ? 0 : change1));
        drift2[i] = dt * (u2[i] + lead * (isnan(change2) ? 0 : change2));
    }
    for (int64_t i = 0; !lengths.is_short_step && i < run.count; i++) {
        last[2 * i] = (float)u1[i];
        last[2 * i + 1] = (float)u2[i];
    }
}

// The polynomial through the last four velocities, in Newton's form. With their ages 0, a, b and c,
// let φ_k be the k-th divided difference times the first k of a, b and c. The drift is
// dt (u + Σ weight_k φ_k), and φ_(k+1) is φ_k less ratio_k times the last step's φ_k.
typedef struct {
    float weights[3], ratios[2];
    float startup[2]; // added to a young particle's last weight, for what its earlier steps lacked
} Polynomial;

// Through steps that were much shorter, a polynomial would magnify the Brownian motion.
static const double SHORTEST = 0.7;

static Polynomial polynomial_over(StepLengths lengths) {
    const double a = lengths.ages[0] / lengths.dt, b = lengths.ages[1] / lengths.dt,
                 c = lengths.ages[2] / lengths.dt;
    Polynomial rule = {{(float)first_weight(lengths)}, {NAN, NAN}, {(float)(a / 2)}};
    if (b > a) rule.ratios[0] = (float)(a / (b - a));
    if (c > b) rule.ratios[1] = (float)(a * b / ((b - a) * (c - a)));
    // A sliver leaves the differences as they were, so the next step pays the arrears.
    if (lengths.is_short_step) return (Polynomial){{rule.weights[0]}, {NAN, NAN}, {0}};
    if (min(a, b - a) < SHORTEST) return rule;
    rule.weights[1] = (float)((1. / 3 + a / 2) / (a * b));
    rule.startup[1] = (float)(b * (3 * a - b) / (6 * a));
    if (c - b >= SHORTEST)
        rule.weights[2] = (float)((1. / 4 + (a + b) / 3 + a * b / 2) / (a * b * c));
    return rule;
}

static inline uint32_t upper_half(float value) {
    uint32_t bits;
    memcpy(&bits, &value, sizeof bits);
    return (bits + 0x8000) & 0xffff0000;
}

static inline float float_of(uint32_t bits) {
    float value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

// Beside a boundary only the paths that kept clear of it are left. Their higher differences would
// carry a circulation of order θ² ν dt along it, so there the rule is that of two steps.
HOT_LOOP static void four_steps(const Particles *particles, Range run, StepLengths lengths,
                                double *restrict drift1, double *restrict drift2) {
    const Polynomial rule = polynomial_over(lengths);
    const double *u1 = particles->u1 + run.first, *u2 = particles->u2 + run.first;
    float *last = particles->last_u + 2 * run.first, u[2 * MAX_MOVES], lead[2 * MAX_MOVES];
    uint32_t *changes = particles->changes + 2 * run.first;
    const int64_t components = 2 * run.count;
    for (int64_t i = 0; 2 * i < components; i++)
        u[2 * i] = (float)u1[i], u[2 * i + 1] = (float)u2[i];
#pragma omp simd
    for (int64_t i = 0; i < components; i++) {
        const uint32_t past = changes[i];
        const float first = u[i] - last[i];
        const float second = first - rule.ratios[0] * float_of(past & 0xffff0000);
        const float third = second - rule.ratios[1] * float_of(past << 16);
        const float by_third = isnan(third) ? rule.startup[1] * second : rule.weights[2] * third;
        const float higher =
            isnan(second) ? rule.startup[0] * first : rule.weights[1] * second + by_third;
        const float all = rule.weights[0] * first + (past & BESIDE_BOUNDARY ? 0 : higher);
        lead[i] = isnan(first) ? 0 : all;
        const uint32_t next = upper_half(first) | upper_half(second) >> 16;
        changes[i] = lengths.is_short_step ? past : next & ~(uint32_t)BESIDE_BOUNDARY;
    }
    for (int64_t i = 0; 2 * i < components; i++) {
        drift1[i] = lengths.dt * (u1[i] + lead[2 * i]);
        drift2[i] = lengths.dt * (u2[i] + lead[2 * i + 1]);
    }
    if (!lengths.is_short_step) memcpy(last, u, (size_t)run.count * COLUMN_BYTES);
}

void ab2_drift(const Particles *particles, Range run, StepLengths lengths, double *drift1,
               double *drift2) {
    two_steps(particles, run, lengths, drift1, drift2);
}

void ab4_drift(const Particles *particles, Range run, StepLengths lengths, double *drift1,
               double *drift2) {
    four_steps(particles, run, lengths, drift1, drift2);
}
