#include "particles/sort_resample.h"

#include <string.h>

#include "particles/resample.h"

// A curve over the particles, of which aligned runs of 2^cell_bits keys are squares of side
// `reach`. Its corner is rounded, so that it seldom changes which rank owns a place, and jittered,
// so that the squares have no fixed edges.
static HilbertCurve curve_over(Bounds bounds, Resampling resampling, int *cell_bits) {
    const double reach = resampling.reach;
    const double extent = max(bounds_width(bounds), bounds_height(bounds)) + 2 * reach;
    const int levels = ilogb(1.15 * extent / reach) + 1;
    const double side = ldexp(reach, levels), step = side / 16;
    resampling.key.purpose = DRAW_CURVE;
    const Draw jitter = random_draw(resampling.key, 0);
    *cell_bits = levels <= 18 ? (int)max(KEY_BITS - 2 * levels, WITHIN_CELL_BITS) : NO_CANCELLING;
    return (HilbertCurve){step * floor(bounds.low1 / step) - reach * uniform_of(jitter.bits[0]),
                          step * ceil(bounds.high2 / step) + reach * uniform_of(jitter.bits[1]),
                          side / HILBERT_SIDE};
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

static Status pick_all(Team *team, Sorter *sorter, const Particles *particles) {
    Pick *picks = buffer_reserve(&team->error, &sorter->picks, particles->count, sizeof *picks);
    for (int64_t i = 0; picks && i < particles->count; i++)
        picks[i] = 2 * key_index(particles->keys[i]);
    return team_agree(team);
}

// Each column is gathered into the spare one, and then trades places with it.
HOT_LOOP static void keep_picks(Particles *particles, const Pick *picks, double strength) {
    for (int c = 0; c < COLUMN_COUNT; c++) {
        char *from = particles_column(particles, c);
        if (!from || (strength > 0 && from == (char *)particles->gamma)) continue;
        double *to = particles->spare_column;
        for (int64_t i = 0, last = particles->count - 1; i <= last; i++) {
            __builtin_prefetch(from +
                               (size_t)(picks[min(i + LOOK_AHEAD, last)] / 2) * COLUMN_BYTES);
            memcpy(to + i, from + (size_t)(picks[i] / 2) * COLUMN_BYTES, COLUMN_BYTES);
        }
        memcpy((char *)particles + PARTICLE_COLUMNS[c].offset, &to, sizeof to);
        particles->spare_column = from;
    }
    for (int64_t i = 0, end = strength > 0 ? particles->count : 0; i < end; i++)
        particles->gamma[i] = strength * (1 - 2 * (int32_t)(picks[i] % 2));
    particles->strongest = strength;
}

Status sort_resample(Team *team, Sorter *sorter, Resampling resampling, Particles *particles) {
    Bounds bounds = bounds_share(team, bounds_of(particles->x1, particles->x2, particles->count));
    if (bounds_empty(bounds)) return OK;
    const bool resamples = resampling.strength > 0;
    // Absorbed particles outside the fluid are about to go, and must not shift the curve.
    if (resamples) bounds = bounds_clamp(bounds, resampling.fluid);
    int cell_bits;
    const HilbertCurve curve = curve_over(bounds, resampling, &cell_bits);
    const Partition partition = {resamples ? (int)max(cell_bits, 0) : 0, resamples};
    TRY(migrate(team, &sorter->migration, curve, partition, particles));
    sort_keys(particles->keys, particles->spare_keys, particles->count, particle_precedes,
              particles);
    team_count_work(team, 220 * (double)particles->count);

    int64_t count = particles->count;
    resampling.key.purpose = DRAW_RESAMPLING;
    const Candidates candidates = {count,
                                   particles->keys,
                                   particles->gamma,
                                   particles->weights,
                                   resampling.strength,
                                   cell_bits,
                                   random_draw(resampling.key, 0)};
    TRY(resamples ? resample(team, candidates, &sorter->picks, &count)
                  : pick_all(team, sorter, particles));
    if (particles_resize(particles, count, &team->error) == OK)
        keep_picks(particles, sorter->picks.data, resampling.strength);
    return team_agree(team);
}

void sorter_release(Sorter *sorter) {
    migration_release(&sorter->migration);
    buffer_release(&sorter->picks);
}
