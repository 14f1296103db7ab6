#include "particles/resample.h"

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

// Looks for a change of sign between particles that count, within one cell.
static void cancel_neighbours(const SortKey *keys, int64_t *weights, int64_t count, int cell_bits) {
    const int shift = INDEX_BITS + cell_bits;
    for (int64_t i = 0, last = 0; i < count; i++) {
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

HOT_LOOP static void sum_signs(const int64_t *weights, int64_t count, int64_t *positive,
                               int64_t *negative) {
    int64_t net = 0, below = 0;
    for (int64_t i = 0; i < count; i++) {
        net += weights[i];
        below -= min(weights[i], 0);
    }
    *positive = net + below;
    *negative = below;
}

// Systematic resampling: for each sign, a comb with a random offset is laid along the running sum
// of the weights, and each tooth picks a particle. Whole weights come through unchanged.
static Status comb(Team *team, Candidates candidates, const int64_t *weights, Buffer *buffer,
                   int64_t *count) {
    int64_t positive, negative;
    sum_signs(weights, candidates.count, &positive, &negative);
    int64_t carry[2] = {positive % WHOLE, negative % WHOLE};
    team_sum_before(team, carry, 2);
    int64_t plus = (carry[0] + (int64_t)(candidates.offsets.bits[0] >> (64 - WEIGHT_BITS))) % WHOLE;
    int64_t minus =
        (carry[1] + (int64_t)(candidates.offsets.bits[1] >> (64 - WEIGHT_BITS))) % WHOLE;
    Pick *picks =
        buffer_reserve(&team->error, buffer, (positive + negative) / WHOLE + 2, sizeof *picks);
    TRY(team_agree(team));

    int64_t picked = 0;
    for (int64_t i = 0; i < candidates.count; i++) {
        const Pick pick = 2 * key_index(candidates.keys[i]) + (weights[i] < 0);
        if (llabs(weights[i]) == WHOLE) {
            picks[picked++] = pick;
            continue;
        }
        int64_t *sum = weights[i] < 0 ? &minus : &plus;
        for (*sum += llabs(weights[i]); *sum >= WHOLE; *sum -= WHOLE)
            picks[picked++] = pick;
    }
    *count = picked;
    return OK;
}

Status resample(Team *team, Candidates candidates, Buffer *picks, int64_t *count) {
    const SortKey *keys = candidates.keys;
    int64_t *weights = candidates.scratch;
    const double scale = (double)WHOLE / candidates.strength;
    for (int64_t i = 0, last = candidates.count - 1; i <= last; i++) {
        __builtin_prefetch(&candidates.gamma[key_index(keys[min(i + LOOK_AHEAD, last)])]);
        weights[i] = (int64_t)nearest_whole(candidates.gamma[key_index(keys[i])] * scale);
    }
    if (candidates.cell_bits != NO_CANCELLING)
        cancel_neighbours(keys, weights, candidates.count, candidates.cell_bits);
    return comb(team, candidates, weights, picks, count);
}
