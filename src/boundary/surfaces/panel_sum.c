#include "boundary/surfaces/panel_sum.h"

#include "base/cost_model.h"
#include "boundary/surfaces/panel_search.h"
#include "velocity/point_stats.h"

// The Gauss points lie this fraction of a panel's length inside the solid.
static const double INWARD_OFFSET = 1e-6;

Status panel_sum_prepare(PanelSum *sum) {
    Error *error = &sum->comm->error;
    sum->local = comm_local_range(sum->comm, sum->surfaces->panels.count);
    free(sum->errors);
    free(sum->spurious_flux);
    sum->errors = allocate(error, 2 * sum->surfaces->panels.count, sizeof *sum->errors);
    sum->spurious_flux = allocate(error, sum->surfaces->panels.count, sizeof *sum->spurious_flux);
    TRY(particles_resize(&sum->points, 2 * sum->local.count, error));
    for (int64_t i = 0; i < sum->points.count; i++) {
        const Segment *panel = &sum->surfaces->panels.segment[sum->local.first + i / 2];
        const Complex point = gauss_point(panel, (int)(i % 2)) -
                              INWARD_OFFSET * panel->length * segment_normal(panel);
        particles_set(&sum->points, i, creal(point), cimag(point), 0);
    }
    blob_error_tabulate(&sum->blob_error);
    return error->status;
}

void panel_sum_release(PanelSum *sum) {
    particles_release(&sum->points);
    free(sum->errors);
    free(sum->spurious_flux);
}

void panel_sum_load(PanelSum *sum, const double *sheets) {
    for (int64_t i = 0; i < sum->points.count; i++) {
        const int64_t panel = sum->local.first + i / 2;
        sum->points.gamma[i] = sheets[panel] * sum->surfaces->panels.segment[panel].length / 2;
    }
}

// Gives every rank the mean velocity along each panel, by two-point Gauss quadrature.
static void gather_tangential_velocity(const PanelSum *sum, double *along) {
    const double *u1 = sum->points.u1, *u2 = sum->points.u2;
    for (int64_t i = 0; i < sum->local.count; i++)
        along[sum->local.first + i] =
            dot(sum->surfaces->panels.segment[sum->local.first + i].tangent,
                complex_of(u1[2 * i] + u1[2 * i + 1], u2[2 * i] + u2[2 * i + 1])) /
            2;
    comm_allgather_blocks(sum->comm, along, sum->surfaces->panels.count);
}

// The context of a loop over the pairs of a batch's points and the panels near them.
typedef struct {
    const PanelSum *sum;
    const Batch *batch;
    const NearBlock *block;
    double scale;
    const double *speeds;
    SegmentVisitor *for_panel;
} PairLoop;

static void visit_panels(void *context, const NearBlock *block) {
    PairLoop *loop = context;
    loop->block = block;
    visit_panels_near_block(
        block, bounds_expand(block->bounds, 1.001 * loop->sum->blob, 1.001 * loop->sum->blob),
        loop->for_panel, loop);
}

// Returns the blob kernel of one Gauss point, in the panel's coordinates: the offset from that
// point, times f/r² and half the panel's length.
static inline Complex blob_term(Complex own, double length, int which, double per_blob_squared) {
    const Complex offset = complex_of(creal(own) - GAUSS_POINTS[which] * length, cimag(own));
    return offset * (blob_over_q(modulus_squared(offset) * per_blob_squared) *
                     (per_blob_squared * length / 2));
}

// Adds to a panel the difference between the exact angle and the blobs' quadrature of it, for each
// source within δ.
HOT_LOOP static bool add_near_field(void *context, int64_t index, double shift) {
    const PairLoop *loop = context;
    const Segment panel = loop->sum->surfaces->panels.segment[index];
    const double *x1 = loop->block->x1, *x2 = loop->block->x2,
                 *gamma = loop->batch->gamma + loop->block->first;
    const double blob_squared = square(loop->sum->blob), per_blob_squared = 1 / blob_squared,
                 scale = loop->scale;
    const int count = loop->block->count;
    double total = 0;
#pragma omp simd reduction(+ : total)
    for (int i = 0; i < count; i++) {
        const Complex own = panel_coordinates(&panel, x1[i] - shift, x2[i]);
        const double excess = angle_subtended(own, panel.length) -
                              cimag(blob_term(own, panel.length, 0, per_blob_squared)) -
                              cimag(blob_term(own, panel.length, 1, per_blob_squared));
        const double term = nearest_integer(gamma[i] * scale * excess);
        total += squared_distance_in(own, panel.length) < blob_squared ? term : 0;
    }
    loop->sum->errors[index] += total;
    return true;
}

Status panel_sum_blobs(PanelSum *sum, Induction *induction, const BoundaryStep *step,
                       SumMethod imposed, double *along) {
    SumStorage storage;
    SumRequest request = request_at(step, as_targets(&sum->points), &storage, &sum->comm->error);
    request.is_one_off = false;
    request.keeps_refinement = step->step > 0;
    request.imposed = imposed;
    TRY(induction_apply(induction, request, step->stream));
    gather_tangential_velocity(sum, along);
    return OK;
}

Status panel_sum_near_field(PanelSum *sum, Batches vorticity, double *along) {
    const Segments *panels = &sum->surfaces->panels;
    double bound;
    TRY(circulation_bound(sum->comm, vorticity, &bound));

    PairLoop loop = {
        .sum = sum, .scale = fixed_point_scale(8 * bound), .for_panel = add_near_field};
    for (int64_t p = 0; p < panels->count; p++)
        sum->errors[p] = 0;
    for (loop.batch = vorticity.batch; loop.batch < vorticity.batch + vorticity.count;
         loop.batch++) {
        if (loop.batch->gamma)
            visit_blocks_near_panels(panels, loop.batch, sum->blob, visit_panels, &loop);
        comm_log_work(sum->comm, WORK_PANEL_SLIP_PER_SOURCE * (double)loop.batch->count);
    }
    comm_allreduce(sum->comm, sum->errors, panels->count, MPI_DOUBLE, MPI_SUM);
    for (int64_t p = 0; p < panels->count; p++)
        along[p] += sum->errors[p] / (loop.scale * 2 * PI * panels->segment[p].length);
    return OK;
}

// Replaces the blobs' velocity by that of the exact bound sheet, for targets within δ. A uniform
// sheet of unit strength induces -α/2π along itself and log(r_start / r_end)/2π to its left.
static bool add_bound_sheet(void *context, int64_t index, double shift) {
    const PairLoop *loop = context;
    const NearBlock *block = loop->block;
    const Segment *panel = &loop->sum->surfaces->panels.segment[index];
    const double blob_squared = square(loop->sum->blob), length = panel->length,
                 softening = square(1e-3 * length);
    for (int i = 0; loop->speeds[index] != 0 && i < block->count; i++) {
        const Complex own = panel_coordinates(panel, block->x1[i] - shift, block->x2[i]);
        if (squared_distance_in(own, length) >= blob_squared) continue;
        const Complex exact = complex_of(
            -angle_subtended(own, length),
            log((modulus_squared(own) + softening) / (modulus_squared(own - length) + softening)) /
                2);
        const Complex blobs = left_of(blob_term(own, length, 0, 1 / blob_squared) +
                                      blob_term(own, length, 1, 1 / blob_squared));
        const Complex u = times(exact - blobs, panel->tangent) * (loop->speeds[index] / (2 * PI));
        loop->batch->u1[block->first + i] += creal(u);
        loop->batch->u2[block->first + i] += cimag(u);
    }
    return true;
}

// Subtracts the blob's error from targets within δ of a surface, with a normal component that keeps
// the velocity divergence-free. Targets on or inside the surface get the surface's own velocity.
static void remove_blob_error(void *context, const NearBlock *block) {
    const PairLoop *loop = context;
    const PanelSum *sum = loop->sum;
    double *u1 = loop->batch->u1 + block->first, *u2 = loop->batch->u2 + block->first;
    const double *slopes = sum->errors + sum->surfaces->panels.count;
    ClosestPoint closest[NEAR_BLOCK];
    find_closest_points(block, sum->blob, closest);
    for (int i = 0; i < block->count; i++) {
        const int64_t p = closest[i].panel;
        if (p < 0) continue;
        const Segment *panel = &sum->surfaces->panels.segment[p];
        Complex u = loop->speeds[p] * panel->tangent;
        if (closest[i].distance > INWARD_OFFSET * panel->length) {
            const double distance = closest[i].distance / sum->blob;
            const double error =
                sum->errors[p] + slopes[p] * (closest[i].along - panel->length / 2);
            const double along = -error * blob_error_at(sum->blob_error.along, distance);
            const double across =
                slopes[p] * sum->blob * blob_error_at(sum->blob_error.integral, distance);
            u = complex_of(u1[i], u2[i]) + along * panel->tangent + across * segment_normal(panel);
            if (loop->batch->gamma)
                sum->spurious_flux[p] +=
                    nearest_integer(loop->batch->gamma[block->first + i] * along * loop->scale);
        }
        u1[i] = creal(u), u2[i] = cimag(u);
    }
}

Status panel_sum_correct(PanelSum *sum, const double *speeds, bool has_bound_sheets,
                         Batches targets) {
    const Segments *panels = &sum->surfaces->panels;
    const Batch own = as_targets(&sum->points);
    PairLoop loop = {.sum = sum, .batch = &own, .speeds = speeds, .for_panel = add_bound_sheet};
    if (has_bound_sheets) visit_blocks_near_panels(panels, &own, sum->blob, visit_panels, &loop);
    gather_tangential_velocity(sum, sum->errors);
    double bound;
    TRY(circulation_bound(sum->comm, targets, &bound));
    for (int64_t p = 0; p < panels->count; p++)
        sum->errors[panels->count + p] = surfaces_slope(sum->surfaces, sum->errors, p);
    loop.scale = fixed_point_scale(4 * bound * span_magnitude(span_of(sum->errors, panels->count)));
    for (int64_t p = 0; p < panels->count; p++)
        sum->spurious_flux[p] = 0;
    for (loop.batch = targets.batch; loop.batch < targets.batch + targets.count; loop.batch++) {
        if (!loop.batch->u1) continue;
        if (has_bound_sheets)
            visit_blocks_near_panels(panels, loop.batch, sum->blob, visit_panels, &loop);
        visit_blocks_near_panels(panels, loop.batch, sum->blob, remove_blob_error, &loop);
        comm_log_work(sum->comm, WORK_PANEL_CORRECTION_PER_TARGET * (double)loop.batch->count);
    }
    comm_allreduce(sum->comm, sum->spurious_flux, panels->count, MPI_DOUBLE, MPI_SUM);
    for (int64_t p = 0; p < panels->count; p++)
        sum->spurious_flux[p] /= loop.scale * panels->segment[p].length;
    return OK;
}
