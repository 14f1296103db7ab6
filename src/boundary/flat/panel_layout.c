#include "boundary/flat/panel_layout.h"

#include "grid/spline.h"
#include "velocity/images.h"

// The panels extend MARGIN depths beyond the vorticity. The slip under a vortex decays as the
// inverse square of the distance, measured in the vortex's depths.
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

// The moments Σw, Σw x1, Σw x1² and Σw |x2|. The weight w = |Γ x2| is small in the wall's own
// boundary layer; otherwise the panels would follow the particles that they emit. Lengths are
// measured from `origin` in units of `size`.
typedef struct {
    double origin, size, sums[4];
    Bounds deep; // of the vortices below the boundary layer
} Moments;

static Moments vorticity_moments(Comm *comm, Batches batches, const PointStats *stats,
                                 double layer_depth) {
    Moments moments = {stats->all.low1, bounds_width(stats->all) - stats->all.low2, {0}, NO_BOUNDS};
    const double scale = fixed_point_scale(stats->circulation_bound), per_size = 1 / moments.size;
    for (const Batch *batch = batches.batch; batch < batches.batch + batches.count; batch++)
        for (int64_t i = 0; i < batch->count; i++) {
            const double x = (batch->x1[i] - moments.origin) * per_size;
            const double depth = -batch->x2[i] * per_size;
            const double weight = fabs(batch_circulation(batch, i)) * depth * scale;
            const double terms[4] = {weight, weight * x, weight * x * x, weight * depth};
            for (int s = 0; s < 4; s++)
                moments.sums[s] += nearest_integer(terms[s]);
            if (weight >= 1e3 && batch->x2[i] < -layer_depth)
                moments.deep = bounds_add(moments.deep, batch->x1[i], batch->x2[i]);
        }
    comm_allreduce(comm, moments.sums, 4, MPI_DOUBLE, MPI_SUM);
    moments.deep = bounds_allreduce(comm, moments.deep);
    return moments;
}

static Panels panels_over(Moments moments, double width, double max_count) {
    if (moments.sums[0] == 0) return (Panels){0};
    const double mean = moments.sums[1] / moments.sums[0];
    const double centre = moments.origin + mean * moments.size;
    const double deviation =
        sqrt(max(0, moments.sums[2] / moments.sums[0] - square(mean))) * moments.size;
    const double depth = moments.sums[3] / moments.sums[0] * moments.size;
    const double half_length = 3 * deviation + MARGIN * depth + 4 * width;
    const double low = min(centre - half_length, moments.deep.low1 - 2 * depth);
    const double high = max(centre + half_length, moments.deep.high1 + 2 * depth);

    width = ldexp(width, (int)max(0, ilogb((high - low) / width / max_count) + 1));
    const int64_t count = next_fast_length((int64_t)((high - low) / width) + 2);
    return (Panels){width * round((low + high) / 2 / width - (double)count / 2), width, count};
}

Status panels_under_vorticity(Comm *comm, Batches vorticity, double layer_depth, double width,
                              double max_count, Panels *panels) {
    FoldedPoints folded = {0};
    *panels = (Panels){0};
    if (images_fold(comm, 0, true, vorticity, &folded) == OK && folded.stats.all.low2 < 0)
        *panels =
            panels_over(vorticity_moments(comm, folded.batches, &folded.stats, layer_depth), width,
                        max_count > 0 ? min(max_count, MAX_OPEN_PANELS) : MAX_OPEN_PANELS);
    folded_release(&folded);
    return comm->error.status;
}
