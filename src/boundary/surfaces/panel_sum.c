#include "boundary/surfaces/panel_sum.h"

#include "base/cost_model.h"
#include "boundary/surfaces/near.h"
#include "velocity/point_stats.h"

static const double HAIR = 1e-6; // of a panel's length

Status panel_sum_prepare(PanelSum *sum) {
    Error *error = &sum->comm->error;
    sum->mine = comm_local_range(sum->comm, sum->surfaces->panels.count);
    free(sum->errors);
    free(sum->carried);
    sum->errors = allocate(error, 2 * sum->surfaces->panels.count, sizeof *sum->errors);
    sum->carried = allocate(error, sum->surfaces->panels.count, sizeof *sum->carried);
    TRY(particles_resize(&sum->points, 2 * sum->mine.count, error));
    for (int64_t i = 0; i < sum->points.count; i++) {
        const Segment *panel = &sum->surfaces->panels.segment[sum->mine.first + i / 2];
        const Complex point =
            gauss_point(panel, (int)(i % 2)) - HAIR * panel->length * segment_normal(panel);
        particles_set(&sum->points, i, creal(point), cimag(point), 0);
    }
    blob_error_tabulate(&sum->blob_error);
    return error->status;
}

void panel_sum_release(PanelSum *sum) {
    particles_release(&sum->points);
    free(sum->errors);
    free(sum->carried);
}

void panel_sum_load(PanelSum *sum, const double *sheets) {
    for (int64_t i = 0; i < sum->points.count; i++) {
        const int64_t panel = sum->mine.first + i / 2;
        sum->points.gamma[i] = sheets[panel] * sum->surfaces->panels.segment[panel].length / 2;
    }
}

// Gives every rank the mean velocity along each panel, by Gauss's rule.
static void read_points(const PanelSum *sum, double *along) {
    const double *u1 = sum->points.u1, *u2 = sum->points.u2;
    for (int64_t i = 0; i < sum->mine.count; i++)
        along[sum->mine.first + i] =
            dot(sum->surfaces->panels.segment[sum->mine.first + i].tangent,
                complex_of(u1[2 * i] + u1[2 * i + 1], u2[2 * i] + u2[2 * i + 1])) /
            2;
    comm_allgather_blocks(sum->comm, along, sum->surfaces->panels.count);
}

// A batch's points, block by block, against the panels that are near.
typedef struct {
    const PanelSum *sum;
    const Batch *batch;
    const NearBlock *block;
    double scale;
    const double *speeds;
    SegmentVisitor *for_panel;
} Pairs;

static void visit_panels(void *context, const NearBlock *block) {
    Pairs *pairs = context;
    pairs->block = block;
    near_panels(block,
                bounds_expand(block->bounds, 1.001 * pairs->sum->blob, 1.001 * pairs->sum->blob),
                pairs->for_panel, pairs);
}

// In a panel's axes, from one of its Gauss points: the offset, times f/r² and half the panel's
// length.
static inline Complex blob_term(Complex own, double length, int which, double per_blob_squared) {
    const Complex offset = complex_of(creal(own) - GAUSS_POINTS[which] * length, cimag(own));
    return offset * (blob_over_q(modulus_squared(offset) * per_blob_squared) *
                     (per_blob_squared * length / 2));
}

HOT_LOOP static bool add_angles(void *context, int64_t index, double shift) {
    const Pairs *pairs = context;
    const Segment panel = pairs->sum->surfaces->panels.segment[index];
    const double *x1 = pairs->block->x1, *x2 = pairs->block->x2,
                 *gamma = pairs->batch->gamma + pairs->block->first;
    const double blob_squared = square(pairs->sum->blob), per_blob_squared = 1 / blob_squared,
                 scale = pairs->scale;
    const int count = pairs->block->count;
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
    pairs->sum->errors[index] += total;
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
    read_points(sum, along);
    return OK;
}

Status panel_sum_near_field(PanelSum *sum, Batches vorticity, double *along) {
    const Segments *panels = &sum->surfaces->panels;
    double bound;
    TRY(circulation_bound(sum->comm, vorticity, &bound));

    Pairs pairs = {.sum = sum, .scale = fixed_point_scale(8 * bound), .for_panel = add_angles};
    for (int64_t p = 0; p < panels->count; p++)
        sum->errors[p] = 0;
    for (pairs.batch = vorticity.batch; pairs.batch < vorticity.batch + vorticity.count;
         pairs.batch++) {
        if (pairs.batch->gamma) near_blocks(panels, pairs.batch, sum->blob, visit_panels, &pairs);
        comm_log_work(sum->comm, WORK_PANEL_SLIP_PER_SOURCE * (double)pairs.batch->count);
    }
    comm_allreduce(sum->comm, sum->errors, panels->count, MPI_DOUBLE, MPI_SUM);
    for (int64_t p = 0; p < panels->count; p++)
        along[p] += sum->errors[p] / (pairs.scale * 2 * PI * panels->segment[p].length);
    return OK;
}

// A uniform sheet gives -α/2π along itself, and log(r_start / r_end)/2π to its left.
static bool add_bound_sheet(void *context, int64_t index, double shift) {
    const Pairs *pairs = context;
    const NearBlock *block = pairs->block;
    const Segment *panel = &pairs->sum->surfaces->panels.segment[index];
    const double blob_squared = square(pairs->sum->blob), length = panel->length,
                 least = square(1e-3 * length);
    for (int i = 0; pairs->speeds[index] != 0 && i < block->count; i++) {
        const Complex own = panel_coordinates(panel, block->x1[i] - shift, block->x2[i]);
        if (squared_distance_in(own, length) >= blob_squared) continue;
        const Complex exact = complex_of(
            -angle_subtended(own, length),
            log((modulus_squared(own) + least) / (modulus_squared(own - length) + least)) / 2);
        const Complex blobs = left_of(blob_term(own, length, 0, 1 / blob_squared) +
                                      blob_term(own, length, 1, 1 / blob_squared));
        const Complex u = times(exact - blobs, panel->tangent) * (pairs->speeds[index] / (2 * PI));
        pairs->batch->u1[block->first + i] += creal(u);
        pairs->batch->u2[block->first + i] += cimag(u);
    }
    return true;
}

// The part across the surface keeps the velocity free of divergence.
static void remove_blob_error(void *context, const NearBlock *block) {
    const Pairs *pairs = context;
    const PanelSum *sum = pairs->sum;
    double *u1 = pairs->batch->u1 + block->first, *u2 = pairs->batch->u2 + block->first;
    const double *slopes = sum->errors + sum->surfaces->panels.count;
    ClosestPoint closest[NEAR_BLOCK];
    near_closest_points(block, sum->blob, closest);
    for (int i = 0; i < block->count; i++) {
        const int64_t p = closest[i].panel;
        if (p < 0) continue;
        const Segment *panel = &sum->surfaces->panels.segment[p];
        Complex u = pairs->speeds[p] * panel->tangent;
        if (closest[i].distance > HAIR * panel->length) {
            const double distance = closest[i].distance / sum->blob;
            const double error =
                sum->errors[p] + slopes[p] * (closest[i].along - panel->length / 2);
            const double along = -error * blob_error_at(sum->blob_error.along, distance);
            const double across =
                slopes[p] * sum->blob * blob_error_at(sum->blob_error.integral, distance);
            u = complex_of(u1[i], u2[i]) + along * panel->tangent + across * segment_normal(panel);
            if (pairs->batch->gamma)
                sum->carried[p] +=
                    nearest_integer(pairs->batch->gamma[block->first + i] * along * pairs->scale);
        }
        u1[i] = creal(u), u2[i] = cimag(u);
    }
}

Status panel_sum_correct(PanelSum *sum, const double *speeds, bool moves, Batches targets) {
    const Segments *panels = &sum->surfaces->panels;
    const Batch own = as_targets(&sum->points);
    Pairs pairs = {.sum = sum, .batch = &own, .speeds = speeds, .for_panel = add_bound_sheet};
    if (moves) near_blocks(panels, &own, sum->blob, visit_panels, &pairs);
    read_points(sum, sum->errors);
    double bound;
    TRY(circulation_bound(sum->comm, targets, &bound));
    for (int64_t p = 0; p < panels->count; p++)
        sum->errors[panels->count + p] = surfaces_slope(sum->surfaces, sum->errors, p);
    pairs.scale =
        fixed_point_scale(4 * bound * span_magnitude(span_of(sum->errors, panels->count)));
    for (int64_t p = 0; p < panels->count; p++)
        sum->carried[p] = 0;
    for (pairs.batch = targets.batch; pairs.batch < targets.batch + targets.count; pairs.batch++) {
        if (!pairs.batch->u1) continue;
        if (moves) near_blocks(panels, pairs.batch, sum->blob, visit_panels, &pairs);
        near_blocks(panels, pairs.batch, sum->blob, remove_blob_error, &pairs);
        comm_log_work(sum->comm, WORK_PANEL_CORRECTION_PER_TARGET * (double)pairs.batch->count);
    }
    comm_allreduce(sum->comm, sum->carried, panels->count, MPI_DOUBLE, MPI_SUM);
    for (int64_t p = 0; p < panels->count; p++)
        sum->carried[p] /= pairs.scale * panels->segment[p].length;
    return OK;
}
