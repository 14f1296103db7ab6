#include "scheme/increments.h"

#include <string.h>

#include "scheme/label.h"

const char *const NOISE_NAMES[] = {"default", "independent", "shared", "stratified", NULL};

Increments increments_of(const StepContext *context, int set, const Particles *particles) {
    const RandomKey key = step_key(context, DRAW_MOTION);
    return (Increments){.kind = context->method->noise,
                        .key = key,
                        .copies = (uint64_t)context->method->copies,
                        .set = (uint64_t)set << 56,
                        .shift = random_draw(key, (uint64_t)set << 56),
                        .per_length = 1 / context->method->blob,
                        .particles = particles};
}

enum { PAIRS = PARTICLE_BLOCK / 2, SIDE_BY_SIDE = INCREMENT_RUN / PARTICLE_BLOCK };

// The pairs of several blocks, one block in each lane.
typedef struct {
    float d1[PAIRS][SIDE_BY_SIDE], d2[PAIRS][SIDE_BY_SIDE];   // from one particle to the other
    float xi1[PAIRS][SIDE_BY_SIDE], xi2[PAIRS][SIDE_BY_SIDE]; // as drawn
    float sign[PAIRS][SIDE_BY_SIDE];                          // ±1, as chosen
} Pairs;

// Two neighbours d apart get ±ξ, so their circulation as a whole does not move, and what is left of
// the error is the tensor ξ⊗d. Either sign of ξ is as likely, so each pair takes the one that
// shrinks its block's sum of those. Reversing every ξ changes no choice, so each stays Gaussian.
HOT_LOOP static void choose_signs(Pairs *pairs) {
    float e11[SIDE_BY_SIDE] = {0}, e12[SIDE_BY_SIDE] = {0}, e21[SIDE_BY_SIDE] = {0},
          e22[SIDE_BY_SIDE] = {0};
    for (int p = 0; p < PAIRS; p++)
#pragma omp simd
        for (int b = 0; b < SIDE_BY_SIDE; b++) {
            const float t11 = pairs->xi1[p][b] * pairs->d1[p][b];
            const float t12 = pairs->xi1[p][b] * pairs->d2[p][b];
            const float t21 = pairs->xi2[p][b] * pairs->d1[p][b];
            const float t22 = pairs->xi2[p][b] * pairs->d2[p][b];
            const float growth = (e11[b] * t11 + e12[b] * t12) + (e21[b] * t21 + e22[b] * t22);
            const float sign = pairs->sign[p][b] = growth > 0 ? -1.0F : 1.0F;
            e11[b] += sign * t11;
            e12[b] += sign * t12;
            e21[b] += sign * t21;
            e22[b] += sign * t22;
        }
}

// `origin` is the place in the set of the first block, and `xi` gets each pair's draw.
static void load_pairs(const Increments *increments, int64_t origin, Range run, Pairs *pairs,
                       Complex *xi) {
    const Particles *particles = increments->particles;
    const double per_length = increments->per_length;
    stratified_normals(increments->shift, (uint64_t)origin / 2, INCREMENT_RUN / 2, xi);
    memset(pairs, 0, sizeof *pairs);
    for (int64_t place = run.first; place < run.first + run.count; place += 2) {
        const int64_t a = place - particles->first, b = min(a + 1, particles->count - 1);
        const uint64_t pair = (uint64_t)(place - origin) / 2;
        const uint64_t p = pair % PAIRS;
        const uint64_t block = pair / PAIRS;
        pairs->d1[p][block] = (float)((particles->x1[a] - particles->x1[b]) * per_length);
        pairs->d2[p][block] = (float)((particles->x2[a] - particles->x2[b]) * per_length);
        pairs->xi1[p][block] = (float)creal(xi[pair]);
        pairs->xi2[p][block] = (float)cimag(xi[pair]);
    }
}

static void draw_stratified(const Increments *increments, Range mine, Complex *normals) {
    const Range run = {increments->particles->first + mine.first, mine.count};
    const int64_t origin = run.first - run.first % INCREMENT_RUN;
    Pairs pairs;
    Complex xi[INCREMENT_RUN / 2];
    load_pairs(increments, origin, run, &pairs, xi);
    choose_signs(&pairs);
    const double *gamma = increments->particles->gamma + mine.first;
    Complex drawn[INCREMENT_RUN];
    for (int64_t block = 0; block < SIDE_BY_SIDE; block++)
        for (int64_t p = 0, pair = block * PAIRS; p < PAIRS; p++, pair++) {
            drawn[2 * pair] = xi[pair] * pairs.sign[p][block];
            drawn[2 * pair + 1] = -drawn[2 * pair];
        }
    for (int64_t i = 0; i < run.count; i++)
        normals[i] = drawn[run.first - origin + i] * copysign(1, gamma[i]);
}

void increments_draw(const Increments *increments, Range run, Complex *normals) {
    if (increments->kind == NOISE_STRATIFIED) {
        draw_stratified(increments, run, normals);
        return;
    }
    const uint64_t *label = increments->particles->label;
    uint64_t last = 0;
    for (int64_t i = 0; i < run.count; i++) {
        uint64_t index =
            label ? label[run.first + i]
                  : increments->set | (uint64_t)(increments->particles->first + run.first + i);
        if (increments->kind == NOISE_SHARED) index = label_copy(index, increments->copies);
        if (i > 0 && index == last) {
            normals[i] = normals[i - 1];
            continue;
        }
        const Draw draw = random_draw(increments->key, last = index);
        normals[i] = normals_of(draw.bits[0], draw.bits[1]);
    }
}
