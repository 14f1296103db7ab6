#include "boundary/wake.h"

#include "grid/spline.h"
#include "velocity/images.h"

enum { BINS = 8, BLOCK = 512 };

// Far-wake vortices of one sign merge when their separation is below this fraction of their
// distance from the bodies.
static const double MERGE_RATIO = 0.08;

WakeZone wake_zone(const Flow *flow, double length) {
    const Domain *domain = &flow->domain;
    if (!domain->solids || length == 0) return (WakeZone){EVERYWHERE, 0};
    Bounds core = domain_to_wall(domain, domain->solids->bounding_box);
    if (flow_has_vorticity(flow)) core = bounds_union(core, flow->box);
    if (domain_has_plate(domain))
        core = bounds_union(core, (Bounds){domain->plate[0], domain->plate[1], 0, 0});
    return (WakeZone){bounds_expand(core, domain->period > 0 ? INFINITY : 0, 0), length};
}

// Adds a vortex to an existing one, which moves to their centroid, so the impulse is conserved.
static void combine_vortex(Wake *wake, int64_t into, double x1, double x2, double gamma) {
    const double fraction = gamma != 0 ? gamma / (wake->gamma[into] + gamma) : 0;
    wake->x1[into] += fraction * (x1 - wake->x1[into]);
    wake->x2[into] += fraction * (x2 - wake->x2[into]);
    wake->gamma[into] += gamma;
}

static void merge_vortices(Wake *wake, WakeZone zone, double merge_ratio) {
    int64_t kept = 0;
    for (int64_t i = 0; i < wake->count; i++) {
        const double x1 = wake->x1[i], x2 = wake->x2[i], gamma = wake->gamma[i];
        const double radius = merge_ratio * max(wake_distance(zone, x1, x2), zone.length);
        int64_t into = 0;
        while (into < kept &&
               ((wake->gamma[into] > 0) != (gamma > 0) ||
                square(wake->x1[into] - x1) + square(wake->x2[into] - x2) > square(radius)))
            into++;
        if (into < kept) {
            combine_vortex(wake, into, x1, x2, gamma);
            continue;
        }
        wake->x1[kept] = x1, wake->x2[kept] = x2, wake->gamma[kept++] = gamma;
    }
    wake->count = kept;
}

static void add_vortex(Wake *wake, WakeZone zone, Complex position, double gamma) {
    for (int doublings = 0; wake->count == MAX_FAR_VORTICES; doublings++)
        merge_vortices(wake, zone, ldexp(MERGE_RATIO, doublings));
    const int64_t last = wake->count++;
    wake->x1[last] = creal(position), wake->x2[last] = cimag(position), wake->gamma[last] = gamma;
}

// Departing particles are binned by sign and by where they cross the edge of the zone. Each bin
// becomes one vortex. The sums are in fixed point, so they do not depend on the ranks.
void wake_collect(Comm *comm, Wake *wake, WakeZone zone, Complex drift, Particles *particles) {
    const Batch batch = as_sources(particles);
    double bound;
    if (circulation_bound(comm, (Batches){&batch, 1}, &bound) != OK) return;
    const double scale = fixed_point_scale(16 * bound);
    const Bounds kept = bounds_expand(zone.core, zone.length, zone.length);
    const bool is_periodic = isinf(kept.low1);
    const double left = is_periodic ? 0 : kept.low1,
                 width = is_periodic ? zone.length : bounds_width(kept);
    double sums[BINS * BINS * 2][3] = {{0}};
    for (int64_t i = 0; i < particles->count; i++) {
        if (bounds_contain(kept, particles->x1[i], particles->x2[i])) continue;
        const double along = (particles->x1[i] - left) / width, gamma = particles->gamma[i] * scale,
                     across = (particles->x2[i] - kept.low2) / bounds_height(kept);
        const int bin =
            (int)clamp(along * BINS, 0, BINS - 1) * BINS + (int)clamp(across * BINS, 0, BINS - 1);
        double *sum = sums[2 * bin + (gamma < 0)];
        sum[0] += nearest_integer(gamma), sum[1] += nearest_integer(gamma * along),
            sum[2] += nearest_integer(gamma * across);
        particles->gamma[i] = 0;
    }
    comm_allreduce(comm, sums, 3 * (int64_t)COUNT_OF(sums), MPI_DOUBLE, MPI_SUM);
    for (int64_t i = 0; i < wake->count; i++)
        wake->x1[i] += creal(drift), wake->x2[i] += cimag(drift);
    for (int s = 0; s < COUNT_OF(sums); s++)
        if (sums[s][0] != 0)
            add_vortex(wake, zone,
                       complex_of(left + width * sums[s][1] / sums[s][0],
                                  kept.low2 + bounds_height(kept) * sums[s][2] / sums[s][0]),
                       sums[s][0] / scale);
    merge_vortices(wake, zone, MERGE_RATIO);
}

void wake_restore_circulation(Wake *wake, double lost) {
    wake->deficit += lost;
    if (wake->count == 0) return;
    wake->gamma[wake->count - 1] += wake->deficit;
    wake->deficit = 0;
}

typedef struct {
    BiotSavart kernel;
    Batch vortices;
    Grid grid;
    Bounds covered;
    double *nodes;
} FarWakeField;

static Complex velocity_at(const FarWakeField *field, double x1, double x2) {
    return images_exact_sum(&field->kernel, (Batches){&field->vortices, 1}, x1, x2);
}

static void fill_nodes(const FarWakeField *field, Window window) {
    const double h = field->grid.h1;
    double *node = field->nodes;
    for (int64_t j = window.rows.first; j < window.rows.first + window.rows.count; j++)
        for (int64_t i = window.columns.first; i < window.columns.first + window.columns.count;
             i++) {
            const Complex u = velocity_at(field, (double)i * h, (double)j * h);
            *node++ = creal(u), *node++ = cimag(u);
        }
}

static void add_to_batch(const FarWakeField *field, const Batch *batch) {
    double u1[BLOCK], u2[BLOCK];
    for (int64_t first = 0; first < batch->count; first += BLOCK) {
        const Batch block = targets_at(min(BLOCK, batch->count - first), batch->x1 + first,
                                       batch->x2 + first, u1, u2);
        spline_interpolate(&field->grid, field->covered, field->nodes, &block);
        for (int64_t i = 0; i < block.count; i++) {
            const bool is_covered = bounds_contain(
                field->covered, wrap(block.x1[i], field->kernel.period), block.x2[i]);
            const Complex u = is_covered ? complex_of(u1[i], u2[i])
                                         : velocity_at(field, block.x1[i], block.x2[i]);
            batch->u1[first + i] += creal(u), batch->u2[first + i] += cimag(u);
        }
    }
}

// The far-wake vortices have a wide blob, so their velocity is evaluated on a coarse grid and
// interpolated by splines. The field is harmonic outside the blobs, where the splines need no
// deconvolution.
static Status tabulate_field(const Wake *wake, WakeZone zone, BiotSavart kernel, Bounds points,
                             Buffer *nodes, FarWakeField *field, Error *error) {
    kernel.blob = min(zone.length / 6, kernel.period > 0 ? 2 * kernel.period : INFINITY);
    const double h = min(kernel.blob / 3, kernel.period > 0 ? kernel.period / 4 : INFINITY);
    if (kernel.period > 0)
        points.low1 = -0.501 * kernel.period, points.high1 = 0.501 * kernel.period;
    *field = (FarWakeField){
        kernel,
        sources_at(wake->count, wake->x1, wake->x2, wake->gamma),
        {.h1 = h, .h2 = h, .period = kernel.period},
        bounds_intersect(points, bounds_expand(zone.core, zone.length + h, zone.length + h)),
        NULL};
    const Window window = spline_window(&field->grid, field->covered);
    field->nodes = buffer_reserve(error, nodes, window_size(window), 2 * sizeof(double));
    if (!field->nodes) return error->status;
    fill_nodes(field, window);
    return OK;
}

Status wake_add_velocity(const Wake *wake, WakeZone zone, BiotSavart kernel, Batches targets,
                         Buffer *nodes, Error *error) {
    Bounds points = NO_BOUNDS;
    for (const Batch *batch = targets.batch; batch < targets.batch + targets.count; batch++)
        if (batch->u1) points = bounds_union(points, bounds_of(batch->x1, batch->x2, batch->count));
    FarWakeField field;
    TRY(tabulate_field(wake, zone, kernel, points, nodes, &field, error));
    for (const Batch *batch = targets.batch; batch < targets.batch + targets.count; batch++)
        if (batch->u1) add_to_batch(&field, batch);
    return OK;
}

Status wake_add_vortex_force(const Wake *wake, WakeZone zone, BiotSavart kernel, Batches sources,
                             ExactSum force[2], Buffer *nodes, Error *error) {
    Bounds points = NO_BOUNDS;
    for (const Batch *batch = sources.batch; batch < sources.batch + sources.count; batch++)
        points = bounds_union(points, bounds_of(batch->x1, batch->x2, batch->count));
    FarWakeField field;
    TRY(tabulate_field(wake, zone, kernel, points, nodes, &field, error));
    for (const Batch *batch = sources.batch; batch < sources.batch + sources.count; batch++)
        for (int64_t first = 0; first < batch->count; first += BLOCK) {
            double u1[BLOCK] = {0}, u2[BLOCK] = {0};
            const Batch block = targets_at(min(BLOCK, batch->count - first), batch->x1 + first,
                                           batch->x2 + first, u1, u2);
            add_to_batch(&field, &block);
            for (int64_t i = 0; i < block.count; i++) {
                exact_add(&force[0], batch->gamma[first + i] * u2[i]);
                exact_add(&force[1], -batch->gamma[first + i] * u1[i]);
            }
        }
    return OK;
}

void wake_serialize(Wake *wake, Archive *archive) {
    const size_t mark = archive_enter(archive, "far_wake");
    archive_integer(archive, "count", &wake->count);
    const bool fits = wake->count >= 0 && wake->count <= MAX_FAR_VORTICES;
    archive_validate(archive, "count", fits);
    if (!fits) wake->count = 0;
    archive_real(archive, "deficit", &wake->deficit);
    archive_reals(archive, "x1", wake->x1, wake->count);
    archive_reals(archive, "x2", wake->x2, wake->count);
    archive_reals(archive, "circulation", wake->gamma, wake->count);
    archive_leave(archive, mark);
}
