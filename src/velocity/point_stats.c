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

// Indices into a Reduction's sums and into its maxima.
enum { SOURCES, TARGETS, FIRST_BATCH };
enum { MAX_GAMMA, BOUNDS };
_Static_assert(FIRST_BATCH + MAX_BATCHES <= REDUCTION_LENGTH, "a reduction counts each batch");

static Reduction local_source_totals(Batches batches) {
    Reduction reduction = {0};
    for (const Batch *batch = batches.batch; batch < batches.batch + batches.count; batch++) {
        if (!batch->gamma || batch->count == 0) continue;
        reduction.sums[SOURCES] += (double)batch->count;
        reduction.maxima[MAX_GAMMA] =
            max(reduction.maxima[MAX_GAMMA],
                batch->strongest > 0 ? batch->strongest
                                     : span_magnitude(span_of(batch->gamma, batch->count)));
    }
    return reduction;
}

Status circulation_bound(Comm *comm, Batches batches, double *bound) {
    Reduction reduction = local_source_totals(batches);
    TRY(comm_allreduce_mixed(comm, &reduction));
    *bound = reduction.sums[SOURCES] * reduction.maxima[MAX_GAMMA];
    return OK;
}

Status point_stats_take(Comm *comm, double period, Batches batches, PointStats *stats) {
    Reduction reduction = local_source_totals(batches);
    stats->mine = NO_BOUNDS;
    for (int b = 0; b < batches.count; b++) {
        const Batch *batch = &batches.batch[b];
        stats->of_batch[b] = wrapped_bounds(batch, period);
        stats->mine = bounds_union(stats->mine, stats->of_batch[b]);
        reduction.sums[FIRST_BATCH + b] = (double)batch->count;
        reduction.sums[TARGETS] += batch->u1 ? (double)batch->count : 0;
    }
    bounds_to_maxima(stats->mine, reduction.maxima + BOUNDS);
    TRY(comm_allreduce_mixed(comm, &reduction));
    stats->points = 0;
    for (int b = 0; b < batches.count; b++) {
        stats->points += reduction.sums[FIRST_BATCH + b];
        stats->is_empty[b] = reduction.sums[FIRST_BATCH + b] == 0;
    }
    stats->sources = reduction.sums[SOURCES];
    stats->targets = reduction.sums[TARGETS];
    stats->all = bounds_of_maxima(reduction.maxima + BOUNDS);
    stats->circulation_bound = stats->sources * reduction.maxima[MAX_GAMMA];
    const double size = bounds_width(stats->all) +
                        span_magnitude((Span){stats->all.low2, stats->all.high2}) +
                        stats->circulation_bound;
    if (stats->points > 0 && !(size < 1e100))
        return fail(&comm->error, FAILED, "a position or a circulation is not finite");
    return OK;
}
