#include "particles/regroup.h"

#include <string.h>

// Weights count in units of 2^-WEIGHT_BITS particles, so their running sums are exact.
enum { WEIGHT_BITS = 24, TOO_COARSE_TO_CANCEL = -1, LOOK_AHEAD = 192 };
static const int64_t WHOLE = INT64_C(1) << WEIGHT_BITS;

// A curve over the particles, of which aligned runs of 2^cell_bits keys are squares of side
// `reach`. Its corner is rounded so that it seldom turns, and jittered so that no place is special.
static Curve curve_over(Bounds bounds, Resampling resampling, int *cell_bits) {
    const double reach = resampling.reach;
    const double extent = greater(bounds_width(bounds), bounds_height(bounds)) + 2 * reach;
    const int levels = ilogb(1.15 * extent / reach) + 1;
    const double side = ldexp(reach, levels), step = side / 16;
    resampling.dice.purpose = DRAW_CURVE;
    const Draw jitter = dice_roll(resampling.dice, 0);
    *cell_bits =
        levels <= 18 ? (int)more(KEY_BITS - 2 * levels, WITHIN_CELL_BITS) : TOO_COARSE_TO_CANCEL;
    return (Curve){step * floor(bounds.low1 / step) - reach * uniform_of(jitter.bits[0]),
                   step * ceil(bounds.high2 / step) + reach * uniform_of(jitter.bits[1]),
                   side / CURVE_SIDE};
}

static bool particle_precedes(uint32_t a, uint32_t b, const void *context) {
    const Particles *particles = context;
    if (particles->x1[a] != particles->x1[b]) return particles->x1[a] < particles->x1[b];
    for (int c = 0; c < COLUMN_COUNT; c++) {
        const char *column = particles_column(particles, c);
        const int order = column ? memcmp(column + (size_t)a * COLUMN_BYTES,
                                          column + (size_t)b * COLUMN_BYTES, COLUMN_BYTES)
                                 : 0;
        if (order) return order < 0;
    }
    return false;
}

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

static void cancel_neighbours(const Ticket *tickets, int64_t *weights, int64_t count,
                              int cell_bits) {
    const int shift = INDEX_BITS + cell_bits;
    for (int64_t i = 0, last = 0; i < count; i++) {
        while (weights[last] && i + 1 < count && weights[i] == weights[last])
            last = i++;
        if ((weights[i] ^ weights[last]) < 0 && weights[i] && weights[last] &&
            tickets[i] >> shift == tickets[last] >> shift) {
            int64_t first = last;
            while (first > 0 && tickets[first - 1] >> shift == tickets[i] >> shift)
                first--;
            while (i + 1 < count && tickets[i + 1] >> shift == tickets[i] >> shift)
                i++;
            cancel_run(weights + first, i + 1 - first);
        }
        if (weights[i]) last = i;
    }
}

// A pick is a particle's index, doubled, plus 1 if it is negative.
typedef uint32_t Pick;

HOT_LOOP static void sum_signs(const int64_t *weights, int64_t count, int64_t *positive,
                               int64_t *negative) {
    int64_t net = 0, below = 0;
    for (int64_t i = 0; i < count; i++) {
        net += weights[i];
        below -= fewer(weights[i], 0);
    }
    *positive = net + below;
    *negative = below;
}

// Systematic resampling: for each sign, a comb with a random offset is laid along the running sum
// of the weights, and each tooth picks a particle. Whole weights come through unchanged.
static Status comb(Team *team, Regrouping *regrouping, Dice dice, const Ticket *tickets,
                   const int64_t *weights, int64_t *count) {
    int64_t positive, negative;
    sum_signs(weights, *count, &positive, &negative);
    int64_t carry[2] = {positive % WHOLE, negative % WHOLE};
    team_sum_before(team, carry, 2);
    dice.purpose = DRAW_RESAMPLING;
    const Draw offset = dice_roll(dice, 0);
    int64_t plus = (carry[0] + (int64_t)(offset.bits[0] >> (64 - WEIGHT_BITS))) % WHOLE;
    int64_t minus = (carry[1] + (int64_t)(offset.bits[1] >> (64 - WEIGHT_BITS))) % WHOLE;
    Pick *picks = buffer_reserve(&team->error, &regrouping->picks,
                                 (positive + negative) / WHOLE + 2, sizeof *picks);
    TRY(team_agree(team));

    int64_t picked = 0;
    for (int64_t i = 0, end = *count; i < end; i++) {
        const Pick pick = 2 * ticket_index(tickets[i]) + (weights[i] < 0);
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

static Status pick_equal(Team *team, Regrouping *regrouping, Resampling resampling, int cell_bits,
                         const Particles *particles, int64_t *count) {
    const Ticket *tickets = (const Ticket *)particles->u1;
    int64_t *weights = (int64_t *)particles->u2;
    const double scale = (double)WHOLE / resampling.strength;
    const double *gamma = particles->gamma;
    for (int64_t i = 0, last = *count - 1; i <= last; i++) {
        __builtin_prefetch(&gamma[ticket_index(tickets[fewer(i + LOOK_AHEAD, last)])]);
        weights[i] = (int64_t)nearest_whole(gamma[ticket_index(tickets[i])] * scale);
    }
    if (cell_bits != TOO_COARSE_TO_CANCEL) cancel_neighbours(tickets, weights, *count, cell_bits);
    return comb(team, regrouping, resampling.dice, tickets, weights, count);
}

static Status pick_all(Team *team, Regrouping *regrouping, const Particles *particles) {
    Pick *picks = buffer_reserve(&team->error, &regrouping->picks, particles->count, sizeof *picks);
    for (int64_t i = 0; picks && i < particles->count; i++)
        picks[i] = 2 * ticket_index(((const Ticket *)particles->u1)[i]);
    return team_agree(team);
}

// Each column is gathered into the memory of u1, and then trades places with it.
HOT_LOOP static void keep_picks(Particles *particles, const Pick *picks, double strength) {
    for (int c = 0; c < COLUMN_COUNT; c++) {
        char *from = particles_column(particles, c);
        if (!from || (strength > 0 && from == (char *)particles->gamma)) continue;
        double *to = particles->u1;
        for (int64_t i = 0, last = particles->count - 1; i <= last; i++) {
            __builtin_prefetch(from +
                               (size_t)(picks[fewer(i + LOOK_AHEAD, last)] / 2) * COLUMN_BYTES);
            memcpy(to + i, from + (size_t)(picks[i] / 2) * COLUMN_BYTES, COLUMN_BYTES);
        }
        memcpy((char *)particles + PARTICLE_COLUMNS[c].offset, &to, sizeof to);
        particles->u1 = (double *)from;
    }
    for (int64_t i = 0, end = strength > 0 ? particles->count : 0; i < end; i++)
        particles->gamma[i] = strength * (1 - 2 * (int32_t)(picks[i] % 2));
}

Status regroup(Team *team, Regrouping *regrouping, Resampling resampling, Particles *particles) {
    Bounds bounds = bounds_share(team, bounds_of(particles->x1, particles->x2, particles->count));
    if (bounds_empty(bounds)) return OK;
    // Those above the wall are about to go, and must not shift the curve.
    if (resampling.strength > 0) bounds.high2 = lesser(bounds.high2, greater(bounds.low2, 0));
    int cell_bits;
    const Curve curve = curve_over(bounds, resampling, &cell_bits);
    const bool resamples = resampling.strength > 0;
    const Cutting cutting = {resamples ? (int)more(cell_bits, 0) : 0, resamples};
    TRY(handover_apply(team, &regrouping->handover, curve, cutting, particles));
    sort_tickets((Ticket *)particles->u1, (Ticket *)particles->u2, particles->count,
                 particle_precedes, particles);
    team_book_work(team, 220 * (double)particles->count);

    int64_t count = particles->count;
    TRY(resamples ? pick_equal(team, regrouping, resampling, cell_bits, particles, &count)
                  : pick_all(team, regrouping, particles));
    if (particles_resize(particles, count, &team->error) == OK)
        keep_picks(particles, regrouping->picks.data, resampling.strength);
    return team_agree(team);
}

void regrouping_release(Regrouping *regrouping) {
    handover_release(&regrouping->handover);
    buffer_release(&regrouping->picks);
}
