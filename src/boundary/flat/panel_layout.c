#include "boundary/flat/panel_layout.h"

#include "grid/spline.h"
#include "velocity/images.h"

// The slip under a vortex falls as the square of the distance, in depths.
static const double MARGIN = 6, MAX_FIXED_PANELS = 1 << 16, MAX_OPEN_PANELS = 4096;

static Panels panels_across(double low, double high, double width) {
    const int64_t count =
        next_fast_length((int64_t)min(ceil((high - low) / width), MAX_FIXED_PANELS));
    return (Panels){low, (high - low) / (double)count, count};
}

Panels panels_fixed(const Flow *flow, Panels columns, double width) {
    const Domain *domain = &flow->domain;
    if (domain->period == 0 && domain_has_plate(domain))
        return panels_across(domain->plate[0], domain->plate[1], width);
    if (columns.count > 0) return columns;
    const Bounds along = domain_period_over(domain, flow->box);
    return panels_across(along.low1, along.high1, width);
}

// Sums of w, w x1, w x1² and w |x2|, where w = |Γ x2| is small in the wall's own layer. Otherwise
// the panels would chase the particles that they emit. Lengths are from `origin`, over `size`.
typedef struct {
    double origin, size, sums[4];
    Bounds deep;
} Spread;

static Spread spread_of(Comm *comm, Batches batches, const PointStats *stats, double layer_depth) {
    Spread spread = {stats->all.low1, bounds_width(stats->all) - stats->all.low2, {0}, NO_BOUNDS};
    const double scale = fixed_point_scale(stats->circulation_bound), per_size = 1 / spread.size;
    for (const Batch *batch = batches.batch; batch < batches.batch + batches.count; batch++)
        for (int64_t i = 0; i < batch->count; i++) {
            const double x = (batch->x1[i] - spread.origin) * per_size;
            const double depth = -batch->x2[i] * per_size;
            const double weight = fabs(batch_circulation(batch, i)) * depth * scale;
            const double terms[4] = {weight, weight * x, weight * x * x, weight * depth};
            for (int s = 0; s < 4; s++)
                spread.sums[s] += nearest_integer(terms[s]);
            if (weight >= 1e3 && batch->x2[i] < -layer_depth)
                spread.deep = bounds_add(spread.deep, batch->x1[i], batch->x2[i]);
        }
    comm_allreduce(comm, spread.sums, 4, MPI_DOUBLE, MPI_SUM);
    spread.deep = bounds_allreduce(comm, spread.deep);
    return spread;
}

static Panels panels_over(Spread spread, double width, double most) {
    if (spread.sums[0] == 0) return (Panels){0};
    const double mean = spread.sums[1] / spread.sums[0];
    const double centre = spread.origin + mean * spread.size;
    const double deviation =
        sqrt(max(0, spread.sums[2] / spread.sums[0] - square(mean))) * spread.size;
    const double depth = spread.sums[3] / spread.sums[0] * spread.size;
    const double reach = 3 * deviation + MARGIN * depth + 4 * width;
    const double low = min(centre - reach, spread.deep.low1 - 2 * depth);
    const double high = max(centre + reach, spread.deep.high1 + 2 * depth);

    width = ldexp(width, (int)max(0, ilogb((high - low) / width / most) + 1));
    const int64_t count = next_fast_length((int64_t)((high - low) / width) + 2);
    return (Panels){width * round((low + high) / 2 / width - (double)count / 2), width, count};
}

Status panels_under(Comm *comm, Batches vorticity, double layer_depth, double width, double most,
                    Panels *panels) {
    FoldedPoints folded = {0};
    *panels = (Panels){0};
    if (images_fold(comm, 0, true, vorticity, &folded) == OK && folded.stats.all.low2 < 0)
        *panels = panels_over(spread_of(comm, folded.batches, &folded.stats, layer_depth), width,
                              most > 0 ? min(most, MAX_OPEN_PANELS) : MAX_OPEN_PANELS);
    folded_release(&folded);
    return comm->error.status;
}
