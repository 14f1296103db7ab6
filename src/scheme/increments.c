#include "scheme/increments.h"

#include <string.h>

#include "scheme/paper/label.h"

const char *const NOISE_NAMES[] = {"default", "independent", "shared", "stratified", NULL};

// Lengths that are not Gaussian would show in features as small as a step, unless the blob hides
// those. Only ab4 marks the particles beside a boundary, and its marks hold for a step like the
// last.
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

enum { SIDE_BY_SIDE = INCREMENT_RUN / PARTICLE_BLOCK };
_Static_assert(INCREMENT_RUN == 2 * STRATIFIED_BLOCK, "each pair takes one term");

// `places`, below, are those of a rank's particles in their run. They start at a block.

// The pairs of one run. Two neighbours d apart get ±ξ, so their circulation as a whole does not
// move, and what is left of the error is the symmetric part of ξ⊗d.
typedef struct {
    double xi1[STRATIFIED_BLOCK], xi2[STRATIFIED_BLOCK];
    float error[3][STRATIFIED_BLOCK]; // in a basis that is orthonormal
    float sign[STRATIFIED_BLOCK];     // ±1, as chosen
} Pairs;

// A step of second order needs only the Gaussian's moments up to the fifth. |ξ|² = 4 or 0 has
// those, and when groups of four take the two in turn, every eight have the exact variance. No
// other length is as quiet without a bias: |ξ|² = 2 damps short waves at first order. Absorption
// depends on the whole law, so a group with a particle beside a boundary keeps its Gaussian length.
HOT_LOOP static void two_point_lengths(const uint32_t *changes, Range places, int first_moves,
                                       double *restrict squares) {
    squares += places.first / 4;
    for (int64_t q = 0; q < places.count / 4; q++) {
        const uint32_t *own = changes + 8 * q;
        const bool is_beside = (own[0] | own[2] | own[4] | own[6]) & BESIDE_BOUNDARY;
        const double in_turn = 4 * (((int)q + first_moves) & 1);
        squares[q] = is_beside ? squares[q] : in_turn;
    }
}

HOT_LOOP static void find_errors(const double *x1, const double *x2, Range places,
                                 double per_length, Pairs *restrict pairs) {
    memset(pairs->error, 0, sizeof pairs->error);
    for (int64_t i = 0, p = places.first / 2; i < places.count / 2; i++, p++) {
        const float d1 = (float)((x1[2 * i] - x1[2 * i + 1]) * per_length),
                    d2 = (float)((x2[2 * i] - x2[2 * i + 1]) * per_length);
        const float xi1 = (float)pairs->xi1[p], xi2 = (float)pairs->xi2[p];
        pairs->error[0][p] = xi1 * d1;
        pairs->error[1][p] = (xi1 * d2 + xi2 * d1) * 0.70710678F;
        pairs->error[2][p] = xi2 * d2;
    }
}

// Each of these moves the leading bit of an index to its end, or back. Three transpose the blocks.
static inline void interleave(const float *restrict from, float *restrict to) {
    for (int64_t i = 0; i < STRATIFIED_BLOCK / 2; i++)
        to[2 * i] = from[i], to[2 * i + 1] = from[i + STRATIFIED_BLOCK / 2];
}

static inline void separate(const float *restrict from, float *restrict to) {
    for (int64_t i = 0; i < STRATIFIED_BLOCK / 2; i++)
        to[i] = from[2 * i], to[i + STRATIFIED_BLOCK / 2] = from[2 * i + 1];
}

// Either sign of ξ is as likely, so each pair takes the one that shrinks its block's sum of errors.
// Reversing every ξ changes no choice, so each keeps its law. Each block takes a lane.
HOT_LOOP static void choose_signs(Pairs *pairs) {
    _Static_assert(SIDE_BY_SIDE == 8, "a block's number has three bits");
    float error[3][STRATIFIED_BLOCK], sign[STRATIFIED_BLOCK], sums[3][SIDE_BY_SIDE] = {{0}};
    for (int k = 0; k < 3; k++) {
        interleave(pairs->error[k], error[k]);
        interleave(error[k], sign);
        interleave(sign, error[k]);
    }
    for (int first = 0; first < STRATIFIED_BLOCK; first += SIDE_BY_SIDE)
#pragma omp simd
        for (int b = 0; b < SIDE_BY_SIDE; b++) {
            const float e0 = error[0][first + b], e1 = error[1][first + b],
                        e2 = error[2][first + b];
            const float growth = sums[0][b] * e0 + sums[1][b] * e1 + sums[2][b] * e2;
            const float chosen = sign[first + b] = growth > 0 ? -1.0F : 1.0F;
            sums[0][b] += chosen * e0;
            sums[1][b] += chosen * e1;
            sums[2][b] += chosen * e2;
        }
    separate(sign, pairs->sign);
    separate(pairs->sign, sign);
    separate(sign, pairs->sign);
}

// Neighbours of opposite sign get the same ξ. It fills a whole last pair.
HOT_LOOP static void hand_out(const Pairs *pairs, Range places, const double *gamma,
                              Normals *restrict normals) {
    for (int64_t i = 0, p = places.first / 2; 2 * i < places.count; i++, p++) {
        normals->xi1[2 * i + 1] = -(normals->xi1[2 * i] = pairs->xi1[p] * pairs->sign[p]);
        normals->xi2[2 * i + 1] = -(normals->xi2[2 * i] = pairs->xi2[p] * pairs->sign[p]);
    }
    for (int64_t i = 0; i < places.count; i++) {
        normals->xi1[i] *= copysign(1, gamma[i]);
        normals->xi2[i] *= copysign(1, gamma[i]);
    }
}

static void draw_stratified(const Increments *increments, Range mine, Normals *normals) {
    const Particles *particles = increments->particles;
    const int64_t first = particles->first + mine.first;
    const Range places = {first % INCREMENT_RUN, mine.count};
    const uint64_t first_term = (uint64_t)(first - places.first) / 2;
    double squares[STRATIFIED_LENGTHS];
    stratified_squares(increments->shift, first_term, squares);
    if (increments->is_two_point)
        two_point_lengths(particles->changes + 2 * mine.first, places,
                          (int)(increments->shift.bits[2] % 2), squares);
    Pairs pairs;
    stratified_normals(increments->shift, first_term, squares, pairs.xi1, pairs.xi2);
    find_errors(particles->x1 + mine.first, particles->x2 + mine.first, places,
                increments->per_length, &pairs);
    choose_signs(&pairs);
    hand_out(&pairs, places, particles->gamma + mine.first, normals);
}

void increments_draw(const Increments *increments, Range run, Normals *normals) {
    if (increments->kind == NOISE_STRATIFIED) {
        draw_stratified(increments, run, normals);
        return;
    }
    const uint64_t *label = increments->particles->label;
    uint64_t last = 0;
    Complex xi = 0;
    for (int64_t i = 0; i < run.count; i++) {
        uint64_t index =
            label ? label[run.first + i]
                  : increments->set | (uint64_t)(increments->particles->first + run.first + i);
        if (increments->kind == NOISE_SHARED) index = label_copy(index, increments->copies);
        if (i == 0 || index != last) {
            const Draw draw = random_draw(increments->key, last = index);
            xi = normals_of(draw.bits[0], draw.bits[1]);
        }
        normals->xi1[i] = creal(xi), normals->xi2[i] = cimag(xi);
    }
}
