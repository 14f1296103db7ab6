#include "scheme/adams_bashforth.h"

#include <string.h>

// Returns dt / (2 last dt), the weight of the first difference. After a much shorter step that
// difference is mostly noise, so the weight is capped.
static double first_weight(StepLengths lengths) {
    return lengths.ages[0] > 0 ? min(lengths.dt / (2 * lengths.ages[0]), 4) : 0;
}

// AB2: u + (u - last u) dt / (2 last dt) is the velocity at the middle of the step. A new particle
// has no last velocity, and takes an Euler step.
HOT_LOOP static void ab2_kernel(const Particles *particles, Range range, StepLengths lengths,
                                double *restrict drift1, double *restrict drift2) {
    const double dt = lengths.dt, extrapolation = first_weight(lengths);
    const double *u1 = particles->u1 + range.first, *u2 = particles->u2 + range.first;
    float *last = particles->last_u + 2 * range.first;
    for (int64_t i = 0; i < range.count; i++) {
        const double change1 = u1[i] - last[2 * i], change2 = u2[i] - last[2 * i + 1];
        drift1[i] = dt * (u1[i] + extrapolation * (isnan(change1) ? 0 : change1));
        drift2[i] = dt * (u2[i] + extrapolation * (isnan(change2) ? 0 : change2));
    }
    for (int64_t i = 0; !lengths.is_short_step && i < range.count; i++) {
        last[2 * i] = (float)u1[i];
        last[2 * i + 1] = (float)u2[i];
    }
}

// Variable-step AB4 integrates the polynomial through the last four velocities, in Newton's form.
// Let their ages be 0, a, b and c, and let φ_k be the k-th divided difference times the product of
// the first k of a, b and c. The drift is dt (u + Σ weight_k φ_k), and φ_(k+1) is φ_k minus ratio_k
// times the previous step's φ_k.
typedef struct {
    float weights[3], ratios[2];
    // The start-up correction: it is added to the weight of a young particle's highest difference,
    // to make up for the terms that its earlier steps lacked.
    float startup[2];
} Polynomial;

// The order drops if an earlier step was shorter than this fraction of the present one, since the
// polynomial would then amplify the Brownian noise.
static const double MIN_STEP_RATIO = 0.7;

static Polynomial polynomial_over(StepLengths lengths) {
    const double a = lengths.ages[0] / lengths.dt, b = lengths.ages[1] / lengths.dt,
                 c = lengths.ages[2] / lengths.dt;
    Polynomial rule = {{(float)first_weight(lengths)}, {NAN, NAN}, {(float)(a / 2)}};
    if (b > a) rule.ratios[0] = (float)(a / (b - a));
    if (c > b) rule.ratios[1] = (float)(a * b / ((b - a) * (c - a)));
    // A very short step does not update the velocity history. The next step applies the start-up
    // correction.
    if (lengths.is_short_step) return (Polynomial){{rule.weights[0]}, {NAN, NAN}, {0}};
    if (min(a, b - a) < MIN_STEP_RATIO) return rule;
    rule.weights[1] = (float)((1. / 3 + a / 2) / (a * b));
    rule.startup[1] = (float)(b * (3 * a - b) / (6 * a));
    if (c - b >= MIN_STEP_RATIO)
        rule.weights[2] = (float)((1. / 4 + (a + b) / 3 + a * b / 2) / (a * b * c));
    return rule;
}

// Rounds a float to its upper 16 bits (bfloat16).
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

// AB4 falls back to AB2 beside a boundary. Only the paths that avoided the boundary survive there,
// so their higher differences are biased, and would carry a circulation of order θ² ν dt along it.
HOT_LOOP static void ab4_kernel(const Particles *particles, Range range, StepLengths lengths,
                                double *restrict drift1, double *restrict drift2) {
    const Polynomial rule = polynomial_over(lengths);
    const double *u1 = particles->u1 + range.first, *u2 = particles->u2 + range.first;
    float *last = particles->last_u + 2 * range.first, u[2 * MAX_MOVES],
          extrapolation[2 * MAX_MOVES];
    uint32_t *changes = particles->changes + 2 * range.first;
    const int64_t components = 2 * range.count;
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
        extrapolation[i] = isnan(first) ? 0 : all;
        const uint32_t next = upper_half(first) | upper_half(second) >> 16;
        changes[i] = lengths.is_short_step ? past : next & ~(uint32_t)BESIDE_BOUNDARY;
    }
    for (int64_t i = 0; 2 * i < components; i++) {
        drift1[i] = lengths.dt * (u1[i] + extrapolation[2 * i]);
        drift2[i] = lengths.dt * (u2[i] + extrapolation[2 * i + 1]);
    }
    if (!lengths.is_short_step) memcpy(last, u, (size_t)range.count * COLUMN_BYTES);
}

void ab2_drift(const Particles *particles, Range range, StepLengths lengths, double *drift1,
               double *drift2) {
    ab2_kernel(particles, range, lengths, drift1, drift2);
}

void ab4_drift(const Particles *particles, Range range, StepLengths lengths, double *drift1,
               double *drift2) {
    ab4_kernel(particles, range, lengths, drift1, drift2);
}
