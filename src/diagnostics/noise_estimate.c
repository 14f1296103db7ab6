#include "diagnostics/noise_estimate.h"

#include "scheme/paper/label.h"

enum { BLOCK = 512 };

typedef enum { BY_COPIES, BY_NEIGHBOURS, BY_JITTER } Estimator;

static Estimator estimator_of(const Method *method) {
    if (method->noise == NOISE_STRATIFIED) return BY_NEIGHBOURS;
    return method->copies > 1 ? BY_COPIES : BY_JITTER;
}

// A single copy with shared noise translates rigidly, which changes neither energy nor enstrophy.
bool noise_can_be_estimated(const StepContext *context) {
    const Method *method = context->method;
    return context->counters->step > 0 && (method->noise != NOISE_SHARED || method->copies > 1);
}

static double jitter_size(const StepContext *context) {
    return 2 * sqrt(context->flow->nu * context->counters->time);
}

double noise_reach(const StepContext *context) {
    return estimator_of(context->method) == BY_JITTER ? 4 * jitter_size(context) : 0;
}

// The weight that gives half the copies minus the other half. With an odd number, the last is left
// out.
static double copy_contrast(uint64_t label, uint64_t copies) {
    const uint64_t copy = label_copy(label, copies), paired = copies - copies % 2;
    return copy < paired ? (copy % 2 ? -1 : 1) * sqrt((double)copies / (double)paired) : 0;
}

// Stratified noise moves two neighbours in opposite directions, so their difference estimates it.
// Each pair gets a random sign from a cheap hash.
HOT_LOOP static void pair_contrasts(const double *gamma, Range places, double *restrict contrasts) {
    for (int64_t i = 0; i < places.count; i++) {
        const uint64_t place = (uint64_t)(places.first + i);
        const int32_t differs =
            (int32_t)((hash_round(golden_term(0, place / 2), 31) >> 63 ^ place) % 2);
        contrasts[i] = fabs(gamma[i]) * (1 - 2 * differs);
    }
}

typedef struct {
    double x1[2 * BLOCK], x2[2 * BLOCK], gamma[2 * BLOCK];
} Block;

// The noise of an independent particle is estimated by its difference from a second with the same
// start, which lies √2 √(2νt) ξ away. That pair is divided by √2.
static void jitter(const StepContext *context, const Particles *particles, int64_t i,
                   uint64_t index, Block *block, int64_t at) {
    const Draw draw = random_draw(step_key(context, DRAW_PROBE), index);
    const Complex move = jitter_size(context) * normals_of(draw.bits[0], draw.bits[1]);
    const double gamma = particles->gamma[i] * (draw.bits[2] % 2 ? -1 : 1) / sqrt(2);
    for (int other = 0; other < 2; other++) {
        block->x1[2 * at + other] = particles->x1[i] + other * creal(move);
        block->x2[2 * at + other] = particles->x2[i] + other * cimag(move);
        block->gamma[2 * at + other] = other ? -gamma : gamma;
    }
}

void noise_spread(const StepContext *context, const Particles *particles, int set,
                  const Projection *projection) {
    const Estimator estimator = estimator_of(context->method);
    const int64_t before = comm_exscan(context->comm, particles->count);

    Block block;
    for (int64_t first = 0; first < particles->count; first += BLOCK) {
        Batch batch = sources_at(min(BLOCK, particles->count - first), particles->x1 + first,
                                 particles->x2 + first, block.gamma);
        if (estimator == BY_NEIGHBOURS)
            pair_contrasts(particles->gamma + first, (Range){before + first, batch.count},
                           block.gamma);
        for (int64_t at = 0, i = first; estimator != BY_NEIGHBOURS && at < batch.count; at++, i++) {
            if (estimator == BY_COPIES)
                block.gamma[at] =
                    particles->gamma[i] *
                    copy_contrast(particles->label[i], (uint64_t)context->method->copies);
            else
                jitter(context, particles, i,
                       particles->label ? particles->label[i] : (uint64_t)(2 * (before + i) + set),
                       &block, at);
        }
        if (estimator == BY_JITTER)
            batch = sources_at(2 * batch.count, block.x1, block.x2, block.gamma);
        spline_spread(&projection->grid, projection->mine, &batch, projection->scale,
                      projection->nodes);
    }
}
