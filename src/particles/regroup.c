#include "particles/regroup.h"

#include <string.h>

#include "particles/resample.h"

// A curve over the particles, of which aligned runs of 2^cell_bits keys are squares of side
// `reach`. Its corner is rounded so that it seldom turns, and jittered so that no place is special.
static Curve curve_over(Bounds bounds, Resampling resampling, int *cell_bits) {
    const double reach = resampling.reach;
    const double extent = greater(bounds_width(bounds), bounds_height(bounds)) + 2 * reach;
    const int levels = ilogb(1.15 * extent / reach) + 1;
    const double side = ldexp(reach, levels), step = side / 16;
    resampling.dice.purpose = DRAW_CURVE;
    const Draw jitter = dice_roll(resampling.dice, 0);
    *cell_bits = levels <= 18 ? (int)more(KEY_BITS - 2 * levels, WITHIN_CELL_BITS) : NO_CANCELLING;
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
    const bool resamples = resampling.strength > 0;
    // Those above the wall are about to go, and must not shift the curve.
    if (resamples) bounds.high2 = lesser(bounds.high2, greater(bounds.low2, 0));
    int cell_bits;
    const Curve curve = curve_over(bounds, resampling, &cell_bits);
    const Cutting cutting = {resamples ? (int)more(cell_bits, 0) : 0, resamples};
    TRY(handover_apply(team, &regrouping->handover, curve, cutting, particles));
    sort_tickets((Ticket *)particles->u1, (Ticket *)particles->u2, particles->count,
                 particle_precedes, particles);
    team_book_work(team, 220 * (double)particles->count);

    int64_t count = particles->count;
    resampling.dice.purpose = DRAW_RESAMPLING;
    const Candidates candidates = {count,
                                   (Ticket *)particles->u1,
                                   particles->gamma,
                                   (int64_t *)particles->u2,
                                   resampling.strength,
                                   cell_bits,
                                   dice_roll(resampling.dice, 0)};
    TRY(resamples ? resample(team, candidates, &regrouping->picks, &count)
                  : pick_all(team, regrouping, particles));
    if (particles_resize(particles, count, &team->error) == OK)
        keep_picks(particles, regrouping->picks.data, resampling.strength);
    return team_agree(team);
}

void regrouping_release(Regrouping *regrouping) {
    handover_release(&regrouping->handover);
    buffer_release(&regrouping->picks);
}
