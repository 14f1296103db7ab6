#include "velocity/point_stats.h"

static Bounds wrapped_bounds(const Batch *batch, double period) {
    Bounds bounds = bounds_of(batch->x1, batch->x2, batch->count);
    if (batch->count == 0 || isinf(bounds.high1) || isinf(bounds.high2)) return bounds;
    if (wrap(bounds.low1, period) == bounds.low1 && wrap(bounds.high1, period) == bounds.high1)
        return bounds;
    bounds = NO_BOUNDS;
    for (int64_t i = 0; i < batch->count; i++)
        bounds = bounds_add(bounds, wrap(batch->x1[i], period), batch->x2[i]);
    return bounds;
}

// Their places in a tally.
enum { SOURCES, TARGETS, FIRST_BATCH };
enum { STRONGEST, BOUNDS };
_Static_assert(FIRST_BATCH + MOST_BATCHES <= TALLY_LENGTH, "a tally counts each batch");

static Tally tally_sources(Batches batches) {
    Tally tally = {0};
    for (const Batch *batch = batches.batch; batch < batches.batch + batches.count; batch++) {
        if (!batch->gamma || batch->count == 0) continue;
        tally.sums[SOURCES] += (double)batch->count;
        tally.maxima[STRONGEST] =
            max(tally.maxima[STRONGEST], batch->strongest > 0
                                             ? batch->strongest
                                             : span_magnitude(span_of(batch->gamma, batch->count)));
    }
    return tally;
}

Status circulation_bound(Team *team, Batches batches, double *bound) {
    Tally tally = tally_sources(batches);
    TRY(team_tally(team, &tally));
    *bound = tally.sums[SOURCES] * tally.maxima[STRONGEST];
    return OK;
}

Status point_stats_take(Team *team, double period, Batches batches, PointStats *stats) {
    Tally tally = tally_sources(batches);
    stats->mine = NO_BOUNDS;
    for (int b = 0; b < batches.count; b++) {
        const Batch *batch = &batches.batch[b];
        stats->of_batch[b] = wrapped_bounds(batch, period);
        stats->mine = bounds_join(stats->mine, stats->of_batch[b]);
        tally.sums[FIRST_BATCH + b] = (double)batch->count;
        tally.sums[TARGETS] += batch->u1 ? (double)batch->count : 0;
    }
    bounds_to_maxima(stats->mine, tally.maxima + BOUNDS);
    TRY(team_tally(team, &tally));
    stats->points = 0;
    for (int b = 0; b < batches.count; b++) {
        stats->points += tally.sums[FIRST_BATCH + b];
        stats->is_empty[b] = tally.sums[FIRST_BATCH + b] == 0;
    }
    stats->sources = tally.sums[SOURCES];
    stats->targets = tally.sums[TARGETS];
    stats->all = bounds_of_maxima(tally.maxima + BOUNDS);
    stats->circulation_bound = stats->sources * tally.maxima[STRONGEST];
    const double size = bounds_width(stats->all) +
                        span_magnitude((Span){stats->all.low2, stats->all.high2}) +
                        stats->circulation_bound;
    if (stats->points > 0 && !(size < 1e100))
        return fail(&team->error, FAILED, "a position or a circulation is not finite");
    return OK;
}
