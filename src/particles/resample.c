#include "particles/resample.h"

#include "base/cost_model.h"
#include "particles/systematic_sampler.h"

// Weights count in units of 2^-WEIGHT_BITS particles, so their running sums are exact.
enum { WEIGHT_BITS = 24 };
static const int64_t WHOLE = INT64_C(1) << WEIGHT_BITS;

// Takes the weaker sign out of a run, and as much of the stronger, which keeps its circulation.
static void cancel_run(int64_t *weights, int64_t count) {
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

enum { RUN = 16 };

// Most particles come in runs of whole ones of one sign, which need no closer look.
static inline bool is_run_of(const int64_t *weights, int64_t weight) {
    int64_t differing = 0;
    for (int i = 0; i < RUN; i++)
        differing |= weights[i] ^ weight;
    return differing == 0;
}

// Looks for a change of sign between particles that count, within one cell.
HOT_LOOP static void cancel_neighbours(const SortKey *keys, int64_t *weights, int64_t count,
                                       int cell_bits) {
    const int shift = INDEX_BITS + cell_bits;
    for (int64_t i = 0, last = 0; i < count; i++) {
        while (weights[last] && i + RUN < count && is_run_of(weights + i, weights[last]))
            i += RUN, last = i - 1;
        while (weights[last] && i + 1 < count && weights[i] == weights[last])
            last = i++;
        if ((weights[i] ^ weights[last]) < 0 && weights[i] && weights[last] &&
            keys[i] >> shift == keys[last] >> shift) {
            int64_t first = last;
            while (first > 0 && keys[first - 1] >> shift == keys[i] >> shift)
                first--;
            while (i + 1 < count && keys[i + 1] >> shift == keys[i] >> shift)
                i++;
            cancel_run(weights + first, i + 1 - first);
        }
        if (weights[i]) last = i;
    }
}

// What a rank tells the others: each sign's weight, and its burden.
enum { POSITIVE, NEGATIVE, LOAD_WEIGHT, TOLD };

HOT_LOOP static void sum_signs(const int64_t *weights, int64_t count, int64_t sums[TOLD]) {
    int64_t net = 0, below = 0, fractions = 0;
    for (int64_t i = 0; i < count; i++) {
        net += weights[i];
        below -= min(weights[i], 0);
        fractions += (weights[i] != WHOLE) & (weights[i] != -WHOLE);
    }
    sums[POSITIVE] = net + below;
    sums[NEGATIVE] = below;
    sums[LOAD_WEIGHT] = fractions * (int64_t)LOAD_PER_FRACTIONAL_PARTICLE;
}

// Returns the comb as it is at this rank's first particle.
static SystematicSampler count_sample_points(Comm *comm, Candidates candidates,
                                             const int64_t *weights, Repartition *repartition) {
    int64_t own[TOLD];
    sum_signs(weights, candidates.count, own);
    own[LOAD_WEIGHT] += (int64_t)comm->load_weight;
    comm->load_weight = 0;
    comm_allgather(comm, own, repartition->gathered, sizeof own);
    SystematicSampler sampler = systematic_start(WEIGHT_BITS, candidates.offsets), mine = sampler;
    repartition->firsts[0] = 0;
    for (int64_t rank = 0; rank < comm->size; rank++) {
        if (rank == comm->rank) mine = sampler;
        repartition->firsts[rank + 1] =
            repartition->firsts[rank] +
            systematic_skip(&sampler, repartition->gathered + TOLD * rank);
    }
    repartition_balance(comm, repartition, repartition->gathered + LOAD_WEIGHT, TOLD);
    return mine;
}

// Whole weights come through unchanged. Beside a wall the others are many and fall at random, so
// they take no branch unless they are picked twice. `ancestors` has room for one too many.
HOT_LOOP static void pick(Candidates candidates, const int64_t *weights, SystematicSampler sampler,
                          Ancestor *restrict ancestors) {
    const SortKey *keys = candidates.keys;
    int64_t plus = sampler.phase[0], minus = sampler.phase[1];
    for (int64_t first = 0; first < candidates.count; first += RUN) {
        const int64_t end = min(first + RUN, candidates.count);
        if (end - first == RUN && is_run_of(weights + first, weights[first] < 0 ? -WHOLE : WHOLE)) {
            for (int i = 0; i < RUN; i++)
                ancestors[i] = 2 * key_index(keys[first + i]) + (weights[first] < 0);
            ancestors += RUN;
            continue;
        }
        for (int64_t i = first; i < end; i++) {
            const int64_t weight = weights[i], above = max(weight, 0);
            const Ancestor pick = *ancestors = 2 * key_index(keys[i]) + (weight < 0);
            plus += above, minus += above - weight;
            const int64_t points = (plus | minus) >> WEIGHT_BITS;
            plus &= WHOLE - 1, minus &= WHOLE - 1;
            for (int64_t point = 1; point < points; point++)
                ancestors[point] = pick;
            ancestors += points;
        }
    }
}

HOT_LOOP static void weigh(Candidates candidates, int64_t *restrict weights) {
    const SortKey *keys = candidates.keys;
    const double scale = (double)WHOLE / candidates.strength;
    int64_t i = 0;
    for (; candidates.count > FITS_CACHES && i + LOOK_AHEAD < candidates.count; i++) {
        __builtin_prefetch(&candidates.gamma[key_index(keys[i + LOOK_AHEAD])]);
        weights[i] = (int64_t)nearest_integer(candidates.gamma[key_index(keys[i])] * scale);
    }
    for (; i < candidates.count; i++)
        weights[i] = (int64_t)nearest_integer(candidates.gamma[key_index(keys[i])] * scale);
}

void resample(Comm *comm, Candidates candidates, Repartition *repartition) {
    int64_t *weights = candidates.scratch;
    weigh(candidates, weights);
    if (candidates.cell_bits != NO_CANCELLING)
        cancel_neighbours(candidates.keys, weights, candidates.count, candidates.cell_bits);
    const SystematicSampler sampler = count_sample_points(comm, candidates, weights, repartition);
    Ancestor *ancestors =
        buffer_reserve(&comm->error, &repartition->ancestors,
                       repartition_selected(repartition, comm->rank).count + 1, sizeof *ancestors);
    if (ancestors) pick(candidates, weights, sampler, ancestors);
}
