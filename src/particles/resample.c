#include "particles/resample.h"

#include "particles/comb.h"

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
            (double)weights[i] * net > 0 ? (int64_t)nearest_whole(kept * (double)weights[i]) : 0;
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
enum { POSITIVE, NEGATIVE, BURDEN, TOLD };

// In τ, for a particle that is not whole. Those mostly lie where a sheet has just crowded in.
static const double COST_OF_FRACTION = 180;

HOT_LOOP static void sum_signs(const int64_t *weights, int64_t count, int64_t sums[TOLD]) {
    int64_t net = 0, below = 0, fractions = 0;
    for (int64_t i = 0; i < count; i++) {
        net += weights[i];
        below -= min(weights[i], 0);
        fractions += (weights[i] != WHOLE) & (weights[i] != -WHOLE);
    }
    sums[POSITIVE] = net + below;
    sums[NEGATIVE] = below;
    sums[BURDEN] = fractions * (int64_t)COST_OF_FRACTION;
}

// Returns the comb as it is at this rank's first particle.
static Comb count_teeth(Team *team, Candidates candidates, const int64_t *weights, Recut *recut) {
    int64_t own[TOLD];
    sum_signs(weights, candidates.count, own);
    own[BURDEN] += (int64_t)team->burden;
    team->burden = 0;
    team_gather_each(team, own, recut->gathered, sizeof own);
    Comb comb = comb_at_start(WEIGHT_BITS, candidates.offsets), mine = comb;
    recut->firsts[0] = 0;
    for (int64_t rank = 0; rank < team->size; rank++) {
        if (rank == team->rank) mine = comb;
        recut->firsts[rank + 1] =
            recut->firsts[rank] + comb_pass(&comb, recut->gathered + TOLD * rank);
    }
    recut_balance(team, recut, recut->gathered + BURDEN, TOLD);
    return mine;
}

// Whole weights come through unchanged. Beside a wall the others are many and fall at random, so
// they take no branch unless they are picked twice. `picks` has room for one too many.
HOT_LOOP static void pick(Candidates candidates, const int64_t *weights, Comb comb,
                          Pick *restrict picks) {
    const SortKey *keys = candidates.keys;
    int64_t plus = comb.phase[0], minus = comb.phase[1];
    for (int64_t first = 0; first < candidates.count; first += RUN) {
        const int64_t end = min(first + RUN, candidates.count);
        if (end - first == RUN && is_run_of(weights + first, weights[first] < 0 ? -WHOLE : WHOLE)) {
            for (int i = 0; i < RUN; i++)
                picks[i] = 2 * key_index(keys[first + i]) + (weights[first] < 0);
            picks += RUN;
            continue;
        }
        for (int64_t i = first; i < end; i++) {
            const int64_t weight = weights[i], above = max(weight, 0);
            const Pick pick = *picks = 2 * key_index(keys[i]) + (weight < 0);
            plus += above, minus += above - weight;
            const int64_t teeth = (plus | minus) >> WEIGHT_BITS;
            plus &= WHOLE - 1, minus &= WHOLE - 1;
            for (int64_t tooth = 1; tooth < teeth; tooth++)
                picks[tooth] = pick;
            picks += teeth;
        }
    }
}

HOT_LOOP static void weigh(Candidates candidates, int64_t *restrict weights) {
    const SortKey *keys = candidates.keys;
    const double scale = (double)WHOLE / candidates.strength;
    int64_t i = 0;
    for (; candidates.count > FITS_CACHES && i + LOOK_AHEAD < candidates.count; i++) {
        __builtin_prefetch(&candidates.gamma[key_index(keys[i + LOOK_AHEAD])]);
        weights[i] = (int64_t)nearest_whole(candidates.gamma[key_index(keys[i])] * scale);
    }
    for (; i < candidates.count; i++)
        weights[i] = (int64_t)nearest_whole(candidates.gamma[key_index(keys[i])] * scale);
}

void resample(Team *team, Candidates candidates, Recut *recut) {
    int64_t *weights = candidates.scratch;
    weigh(candidates, weights);
    if (candidates.cell_bits != NO_CANCELLING)
        cancel_neighbours(candidates.keys, weights, candidates.count, candidates.cell_bits);
    const Comb comb = count_teeth(team, candidates, weights, recut);
    Pick *picks = buffer_reserve(&team->error, &recut->picks,
                                 recut_picked(recut, team->rank).count + 1, sizeof *picks);
    if (picks) pick(candidates, weights, comb, picks);
}
