#include "particles/resample.h"

#include "base/cost_model.h"
#include "particles/systematic_sampler.h"

// Weights are in fixed point, in units of 2^-WEIGHT_BITS particles, so their prefix sums are exact.
enum { WEIGHT_BITS = 24 };
static const int64_t UNIT_WEIGHT = INT64_C(1) << WEIGHT_BITS;

// Cancels opposite signs within one cell. It removes the weaker sign, and scales the stronger one
// down by as much, which conserves the circulation.
static void cancel_in_cell(int64_t *weights, int64_t count) {
    double net = 0, gross = 0;
    for (int64_t i = 0; i < count; i++) {
        net += (double)weights[i];
        gross += fabs((double)weights[i]);
    }
    const double kept = 2 * fabs(net) / (gross + fabs(net));
    for (int64_t i = 0; i < count; i++)
        weights[i] =
            (double)weights[i] * net > 0 ? (int64_t)nearest_integer(kept * (double)weights[i]) : 0;
}

enum { CHUNK = 16 };

// Returns whether a chunk's weights all equal `weight`. Most particles lie in chunks of unit
// weights of one sign, which take a fast path.
static inline bool is_uniform_chunk(const int64_t *weights, int64_t weight) {
    int64_t differing = 0;
    for (int i = 0; i < CHUNK; i++)
        differing |= weights[i] ^ weight;
    return differing == 0;
}

// Finds each cell in which nonzero weights of both signs occur, and cancels them.
HOT_LOOP static void cancel_neighbours(const SortKey *keys, int64_t *weights, int64_t count,
                                       int cell_bits) {
    const int shift = INDEX_BITS + cell_bits;
    for (int64_t i = 0, last = 0; i < count; i++) {
        while (weights[last] && i + CHUNK < count && is_uniform_chunk(weights + i, weights[last]))
            i += CHUNK, last = i - 1;
        while (weights[last] && i + 1 < count && weights[i] == weights[last])
            last = i++;
        if ((weights[i] ^ weights[last]) < 0 && weights[i] && weights[last] &&
            keys[i] >> shift == keys[last] >> shift) {
            int64_t first = last;
            while (first > 0 && keys[first - 1] >> shift == keys[i] >> shift)
                first--;
            while (i + 1 < count && keys[i + 1] >> shift == keys[i] >> shift)
                i++;
            cancel_in_cell(weights + first, i + 1 - first);
        }
        if (weights[i]) last = i;
    }
}

// The totals that each rank contributes to the allgather: the weight of each sign, and its load.
enum { POSITIVE, NEGATIVE, LOAD_WEIGHT, TOTALS_PER_RANK };

HOT_LOOP static void sum_signs(const int64_t *weights, int64_t count,
                               int64_t sums[TOTALS_PER_RANK]) {
    int64_t net = 0, below = 0, fractions = 0;
    for (int64_t i = 0; i < count; i++) {
        net += weights[i];
        below -= min(weights[i], 0);
        fractions += (weights[i] != UNIT_WEIGHT) & (weights[i] != -UNIT_WEIGHT);
    }
    sums[POSITIVE] = net + below;
    sums[NEGATIVE] = below;
    sums[LOAD_WEIGHT] = fractions * (int64_t)LOAD_PER_FRACTIONAL_PARTICLE;
}

// Counts each rank's sample points and balances the new partition. Returns the sampler's state at
// this rank's first particle.
static SystematicSampler count_sample_points(Comm *comm, Candidates candidates,
                                             const int64_t *weights, Repartition *repartition) {
    int64_t own[TOTALS_PER_RANK];
    sum_signs(weights, candidates.count, own);
    own[LOAD_WEIGHT] += (int64_t)comm->load_weight;
    comm->load_weight = 0;
    comm_allgather(comm, own, repartition->gathered, sizeof own);
    SystematicSampler sampler = systematic_start(WEIGHT_BITS, candidates.offsets), local = sampler;
    repartition->selected_offsets[0] = 0;
    for (int64_t rank = 0; rank < comm->size; rank++) {
        if (rank == comm->rank) local = sampler;
        repartition->selected_offsets[rank + 1] =
            repartition->selected_offsets[rank] +
            systematic_skip(&sampler, repartition->gathered + TOTALS_PER_RANK * rank);
    }
    repartition_balance(comm, repartition, repartition->gathered + LOAD_WEIGHT, TOTALS_PER_RANK);
    return local;
}

// Lists the ancestor of each sample point. A unit weight is selected exactly once. Beside a wall,
// fractional weights are common and unpredictable, so they take no branch unless they are selected
// twice. `ancestors` must have room for one extra entry.
HOT_LOOP static void select_ancestors(Candidates candidates, const int64_t *weights,
                                      SystematicSampler sampler, Ancestor *restrict ancestors) {
    const SortKey *keys = candidates.keys;
    int64_t plus = sampler.phase[0], minus = sampler.phase[1];
    for (int64_t first = 0; first < candidates.count; first += CHUNK) {
        const int64_t end = min(first + CHUNK, candidates.count);
        if (end - first == CHUNK &&
            is_uniform_chunk(weights + first, weights[first] < 0 ? -UNIT_WEIGHT : UNIT_WEIGHT)) {
            for (int i = 0; i < CHUNK; i++)
                ancestors[i] = 2 * key_index(keys[first + i]) + (weights[first] < 0);
            ancestors += CHUNK;
            continue;
        }
        for (int64_t i = first; i < end; i++) {
            const int64_t weight = weights[i], above = max(weight, 0);
            const Ancestor ancestor = *ancestors = 2 * key_index(keys[i]) + (weight < 0);
            plus += above, minus += above - weight;
            const int64_t copies = (plus | minus) >> WEIGHT_BITS;
            plus &= UNIT_WEIGHT - 1, minus &= UNIT_WEIGHT - 1;
            for (int64_t copy = 1; copy < copies; copy++)
                ancestors[copy] = ancestor;
            ancestors += copies;
        }
    }
}

HOT_LOOP static void compute_weights(Candidates candidates, int64_t *restrict weights) {
    const SortKey *keys = candidates.keys;
    const double scale = (double)UNIT_WEIGHT / candidates.strength;
    int64_t i = 0;
    for (; candidates.count > PREFETCH_THRESHOLD && i + PREFETCH_DISTANCE < candidates.count; i++) {
        __builtin_prefetch(&candidates.gamma[key_index(keys[i + PREFETCH_DISTANCE])]);
        weights[i] = (int64_t)nearest_integer(candidates.gamma[key_index(keys[i])] * scale);
    }
    for (; i < candidates.count; i++)
        weights[i] = (int64_t)nearest_integer(candidates.gamma[key_index(keys[i])] * scale);
}

void resample(Comm *comm, Candidates candidates, Repartition *repartition) {
    int64_t *weights = candidates.scratch;
    compute_weights(candidates, weights);
    if (candidates.cell_bits != NO_CANCELLING)
        cancel_neighbours(candidates.keys, weights, candidates.count, candidates.cell_bits);
    const SystematicSampler sampler = count_sample_points(comm, candidates, weights, repartition);
    Ancestor *ancestors =
        buffer_reserve(&comm->error, &repartition->ancestors,
                       repartition_selected(repartition, comm->rank).count + 1, sizeof *ancestors);
    if (ancestors) select_ancestors(candidates, weights, sampler, ancestors);
}
