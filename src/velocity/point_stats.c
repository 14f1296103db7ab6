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

double circulation_bound(Team *team, Batches batches) {
    int64_t count = 0;
    double strongest = 0;
    for (const Batch *batch = batches.batch; batch < batches.batch + batches.count; batch++) {
        if (!batch->gamma || batch->count == 0) continue;
        count += batch->count;
        strongest = max(strongest, batch->strongest > 0
                                       ? batch->strongest
                                       : span_magnitude(span_of(batch->gamma, batch->count)));
    }
    return (double)team_sum(team, count) * team_max(team, strongest);
}

Status point_stats_take(Team *team, double period, Batches batches, PointStats *stats) {
    double counts[3] = {0};
    stats->mine = NO_BOUNDS;
    for (int b = 0; b < batches.count; b++) {
        const Batch *batch = &batches.batch[b];
        stats->of_batch[b] = wrapped_bounds(batch, period);
        stats->mine = bounds_join(stats->mine, stats->of_batch[b]);
        counts[0] += (double)batch->count;
        counts[1] += batch->gamma ? (double)batch->count : 0;
        counts[2] += batch->u1 ? (double)batch->count : 0;
    }
    team_reduce(team, counts, 3, MPI_DOUBLE, MPI_SUM);
    stats->points = counts[0];
    stats->sources = counts[1];
    stats->targets = counts[2];
    stats->all = bounds_share(team, stats->mine);
    stats->circulation_bound = circulation_bound(team, batches);
    const double size = bounds_width(stats->all) +
                        span_magnitude((Span){stats->all.low2, stats->all.high2}) +
                        stats->circulation_bound;
    if (stats->points > 0 && !(size < 1e100))
        return fail(&team->error, FAILED, "a position or a circulation is not finite");
    return OK;
}
