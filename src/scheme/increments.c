#include "scheme/increments.h"

#include <string.h>

#include "scheme/paper/label.h"

const char *const NOISE_NAMES[] = {"default", "independent", "shared", "stratified", NULL};

// Non-Gaussian increments would show in features as small as one step's diffusion length, so the
// blob must hide those. Only ab4 flags the particles beside a boundary, and its flags are valid
// only for a step not much longer than the last.
static bool allows_two_point(const Population *population, double dt, const Particles *particles) {
    const StepContext *context = population->context;
    return particles->changes && !particles->label && dt < 2.5 * context->counters->last_dt &&
           2 * population->diffusivity * dt < square(context->method->blob / 3);
}

Increments increments_of(const Population *population, double dt, int set,
                         const Particles *particles) {
    const StepContext *context = population->context;
    const RandomKey key = population_key(population, DRAW_MOTION);
    return (Increments){.kind = context->method->noise,
                        .key = key,
                        .copies = (uint64_t)context->method->copies,
                        .set = (uint64_t)set << 56,
                        .shift = random_draw(key, (uint64_t)set << 56),
                        .per_length = 1 / context->method->blob,
                        .is_two_point = allows_two_point(population, dt, particles),
                        .particles = particles};
}

enum { BLOCKS_PER_CHUNK = INCREMENT_CHUNK / PARTICLE_BLOCK };
_Static_assert(INCREMENT_CHUNK == 2 * STRATIFIED_BLOCK, "each pair takes one term");

// Below, `slots` is the range that this rank's particles occupy within their chunk. It starts at a
// multiple of PARTICLE_BLOCK.

// The antithetic pairs of one chunk. Two neighbours a distance d apart get ±ξ, so their centre of
// circulation does not move. The remaining error is the symmetric part of ξ⊗d.
typedef struct {
    double xi1[STRATIFIED_BLOCK], xi2[STRATIFIED_BLOCK];
    float error[3][STRATIFIED_BLOCK]; // that tensor, in an orthonormal basis
    float sign[STRATIFIED_BLOCK];     // ±1, from choose_signs()
} Pairs;

// Sets the two-point increments. A step of weak order two needs only the Gaussian's moments up to
// the fifth, and |ξ|² = 4 or 0 with equal probability has those. Groups of four particles take the
// two values alternately, so every eight have the exact variance. No other choice has so little
// noise without a bias: |ξ|² = 2 damps short waves at first order. Absorption depends on the full
// distribution, so a group with a particle beside a boundary keeps its Gaussian length.
HOT_LOOP static void two_point_lengths(const uint32_t *changes, Range slots, int parity,
                                       double *restrict squares) {
    squares += slots.first / 4;
    for (int64_t q = 0; q < slots.count / 4; q++) {
        const uint32_t *own = changes + 8 * q;
        const bool is_beside = (own[0] | own[2] | own[4] | own[6]) & BESIDE_BOUNDARY;
        const double two_point = 4 * (((int)q + parity) & 1);
        squares[q] = is_beside ? squares[q] : two_point;
    }
}

HOT_LOOP static void find_errors(const double *x1, const double *x2, Range slots, double per_length,
                                 Pairs *restrict pairs) {
    memset(pairs->error, 0, sizeof pairs->error);
    for (int64_t i = 0, p = slots.first / 2; i < slots.count / 2; i++, p++) {
        const float d1 = (float)((x1[2 * i] - x1[2 * i + 1]) * per_length),
                    d2 = (float)((x2[2 * i] - x2[2 * i + 1]) * per_length);
        const float xi1 = (float)pairs->xi1[p], xi2 = (float)pairs->xi2[p];
        pairs->error[0][p] = xi1 * d1;
        pairs->error[1][p] = (xi1 * d2 + xi2 * d1) * 0.70710678F;
        pairs->error[2][p] = xi2 * d2;
    }
}

// A perfect shuffle and its inverse: they move the leading bit of an index to its end, and back.
// Three in a row transpose the blocks.
static inline void interleave(const float *restrict from, float *restrict to) {
    for (int64_t i = 0; i < STRATIFIED_BLOCK / 2; i++)
        to[2 * i] = from[i], to[2 * i + 1] = from[i + STRATIFIED_BLOCK / 2];
}

static inline void deinterleave(const float *restrict from, float *restrict to) {
    for (int64_t i = 0; i < STRATIFIED_BLOCK / 2; i++)
        to[i] = from[2 * i], to[i + STRATIFIED_BLOCK / 2] = from[2 * i + 1];
}

// Both signs of ξ are equally likely, so each pair greedily takes the one that reduces its block's
// sum of errors. Reversing every ξ changes no choice, so each increment keeps its distribution.
// Each block takes one SIMD lane.
HOT_LOOP static void choose_signs(Pairs *pairs) {
    _Static_assert(BLOCKS_PER_CHUNK == 8, "a block's number has three bits");
    float error[3][STRATIFIED_BLOCK], sign[STRATIFIED_BLOCK], sums[3][BLOCKS_PER_CHUNK] = {{0}};
    for (int k = 0; k < 3; k++) {
        interleave(pairs->error[k], error[k]);
        interleave(error[k], sign);
        interleave(sign, error[k]);
    }
    for (int first = 0; first < STRATIFIED_BLOCK; first += BLOCKS_PER_CHUNK)
#pragma omp simd
        for (int b = 0; b < BLOCKS_PER_CHUNK; b++) {
            const float e0 = error[0][first + b], e1 = error[1][first + b],
                        e2 = error[2][first + b];
            const float growth = sums[0][b] * e0 + sums[1][b] * e1 + sums[2][b] * e2;
            const float chosen = sign[first + b] = growth > 0 ? -1.0F : 1.0F;
            sums[0][b] += chosen * e0;
            sums[1][b] += chosen * e1;
            sums[2][b] += chosen * e2;
        }
    deinterleave(sign, pairs->sign);
    deinterleave(pairs->sign, sign);
    deinterleave(sign, pairs->sign);
}

// Gives each pair its ±ξ. Neighbours whose circulations have opposite signs get the same ξ. If the
// count is odd, one extra entry is written.
HOT_LOOP static void assign_increments(const Pairs *pairs, Range slots, const double *gamma,
                                       Normals *restrict normals) {
    for (int64_t i = 0, p = slots.first / 2; 2 * i < slots.count; i++, p++) {
        normals->xi1[2 * i + 1] = -(normals->xi1[2 * i] = pairs->xi1[p] * pairs->sign[p]);
        normals->xi2[2 * i + 1] = -(normals->xi2[2 * i] = pairs->xi2[p] * pairs->sign[p]);
    }
    for (int64_t i = 0; i < slots.count; i++) {
        normals->xi1[i] *= copysign(1, gamma[i]);
        normals->xi2[i] *= copysign(1, gamma[i]);
    }
}

static void draw_stratified(const Increments *increments, Range local, Normals *normals) {
    const Particles *particles = increments->particles;
    const int64_t first = particles->first + local.first;
    const Range slots = {first % INCREMENT_CHUNK, local.count};
    const uint64_t first_term = (uint64_t)(first - slots.first) / 2;
    double squares[STRATIFIED_LENGTHS];
    stratified_squares(increments->shift, first_term, squares);
    if (increments->is_two_point)
        two_point_lengths(particles->changes + 2 * local.first, slots,
                          (int)(increments->shift.bits[2] % 2), squares);
    Pairs pairs;
    stratified_normals(increments->shift, first_term, squares, pairs.xi1, pairs.xi2);
    find_errors(particles->x1 + local.first, particles->x2 + local.first, slots,
                increments->per_length, &pairs);
    choose_signs(&pairs);
    assign_increments(&pairs, slots, particles->gamma + local.first, normals);
}

void increments_draw(const Increments *increments, Range range, Normals *normals) {
    if (increments->kind == NOISE_STRATIFIED) {
        draw_stratified(increments, range, normals);
        return;
    }
    const uint64_t *label = increments->particles->label;
    uint64_t last = 0;
    Complex xi = 0;
    for (int64_t i = 0; i < range.count; i++) {
        uint64_t index =
            label ? label[range.first + i]
                  : increments->set | (uint64_t)(increments->particles->first + range.first + i);
        if (increments->kind == NOISE_SHARED) index = label_copy(index, increments->copies);
        if (i == 0 || index != last) {
            const Draw draw = random_draw(increments->key, last = index);
            xi = normals_of(draw.bits[0], draw.bits[1]);
        }
        normals->xi1[i] = creal(xi), normals->xi2[i] = cimag(xi);
    }
}
