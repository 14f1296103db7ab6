#include "flow/quadrature.h"

#include "base/cost_model.h"
#include "base/exact_sum.h"

// As fractions of Σ|Γ|: the greatest uncertainty in a leaf's integral, and the least integral that
// is kept.
static const double MAX_UNCERTAINTY = 1e-3, NEGLIGIBLE = 1e-11;

typedef struct {
    const VorticityField *field;
    double time;
    QuadratureTolerance tolerance;
    double l1_norm;     // Σ|Γ|, estimated on the base mesh
    double lengths[2];  // reference lengths for the error in position
    double smallest[2]; // least sides of a leaf
    LeafCells *leaves;
    Error *error;
} Refinement;

// The refinement criterion. Returns the axis along which to bisect a cell, or -1 to keep it.
static int axis_to_bisect(const Refinement *r, Bounds cell, const CellEstimate *estimate,
                          double l1_norm) {
    const double sizes[2] = {bounds_width(cell), bounds_height(cell)};
    // An oblique sheet would need too many cells to be located as well as an aligned one.
    const bool is_small = sizes[0] < r->lengths[0] / 32 && sizes[1] < r->lengths[1] / 32;
    const bool checks_moment = !is_small && estimate->l1_norm * r->tolerance.particles > l1_norm;
    const bool checks_integral = !is_small || r->field->density.at;
    double excess[2];
    for (int axis = 0; axis < 2; axis++) {
        const double moment_error =
            checks_moment ? sizes[axis] / (r->tolerance.moment_error * r->lengths[axis]) : 0;
        excess[axis] = estimate->variation[axis] / l1_norm *
                       max(moment_error, checks_integral / MAX_UNCERTAINTY);
        if (sizes[axis] < r->smallest[axis]) excess[axis] = 0;
    }
    // If both axes need refinement the longer is bisected, or an oblique sheet would get very thin
    // cells.
    if (min(excess[0], excess[1]) > 1) return sizes[1] / r->lengths[1] > sizes[0] / r->lengths[0];
    if (max(excess[0], excess[1]) > 1) return excess[1] > 1;
    // Particles that a cell seeds inside a solid are wasted, so cut cells are kept small.
    const Solids *solids = r->field->solids;
    const int longer = sizes[1] > sizes[0];
    return solids && sizes[longer] > solids->smallest / 64 &&
                   segments_intersect(&solids->segments, cell)
               ? longer
               : -1;
}

static void keep_leaf(const Refinement *r, Bounds cell, const CellEstimate *estimate) {
    LeafCells *leaves = r->leaves;
    const double integral = estimate->is_rough
                                ? vorticity_integral(r->field, cell, r->time, r->error)
                                : estimate->integral;
    LeafCell *local =
        integral != 0 ? buffer_reserve(r->error, &leaves->storage, leaves->count + 1, sizeof *local)
                      : NULL;
    if (local)
        local[leaves->count++] =
            (LeafCell){cell, integral, {estimate->variation[0], estimate->variation[1]}};
}

static void refine(const Refinement *r, Bounds cell, CellEstimate estimate, double l1_norm) {
    l1_norm =
        max(l1_norm, estimate.l1_norm); // the base mesh may show only the tail of a moving feature
    // A steep jump in velocity may cross two opposite sides between the same nodes, and show no
    // curl.
    const double possible =
        estimate.is_rough ? max(estimate.l1_norm, estimate.boundary_norm) : estimate.l1_norm;
    if (r->error->status != OK || possible <= NEGLIGIBLE * l1_norm) return;
    const int axis = axis_to_bisect(r, cell, &estimate, l1_norm);
    if (axis < 0) {
        keep_leaf(r, cell, &estimate);
        return;
    }
    for (int half = 0; half < 2; half++) {
        const Bounds part = bounds_half(cell, axis, half);
        refine(r, part, vorticity_estimate(r->field, part, r->time, r->error), l1_norm);
    }
}

// Base cells are distributed cyclically, since neighbours have similar costs. Each round has a
// random offset, so that no rank gets a single column. Returns NULL if this rank has no cell in the
// round.
static const Bounds *cell_in_round(const Comm *comm, const VorticityField *field, int64_t round) {
    const uint64_t offset = hash_round((uint64_t)round, 32) >> 32;
    const int64_t cell =
        round * comm->size + (int64_t)((comm->rank + offset) % (uint64_t)comm->size);
    return cell < field->base_cell_count ? &field->base_cells[cell] : NULL;
}

enum {
    L1_NORM,
    BOUNDARY_NORM,
    FIRST_MOMENT,
    SECOND_MOMENT = FIRST_MOMENT + 2,
    SUM_COUNT = SECOND_MOMENT + 2
};

static void add_base_cell(const VorticityField *field, Bounds cell, const CellEstimate *estimate,
                          ExactSum *sums) {
    const double sides[2] = {bounds_width(cell), bounds_height(cell)};
    const double centres[2] = {cell.low1 - field->window.low1 + sides[0] / 2,
                               cell.low2 - field->window.low2 + sides[1] / 2};
    exact_add(&sums[L1_NORM], estimate->l1_norm);
    exact_add(&sums[BOUNDARY_NORM], estimate->boundary_norm * min(sides[0], sides[1]));
    for (int axis = 0; axis < 2; axis++) {
        exact_add(&sums[FIRST_MOMENT + axis], estimate->l1_norm * centres[axis]);
        exact_add(&sums[SECOND_MOMENT + axis],
                  estimate->l1_norm * (square(centres[axis]) + square(sides[axis]) / 12));
    }
}

// Sets the L1 norm, and takes the reference lengths from the standard deviation of |ω| about its
// centroid.
static void find_scales(Refinement *r, const ExactSum *sums) {
    const double sizes[2] = {bounds_width(r->field->window), bounds_height(r->field->window)};
    r->l1_norm = exact_value(sums[L1_NORM]);
    for (int axis = 0; axis < 2 && r->l1_norm > 0; axis++) {
        const double variance = exact_value(sums[SECOND_MOMENT + axis]) / r->l1_norm -
                                square(exact_value(sums[FIRST_MOMENT + axis]) / r->l1_norm);
        r->smallest[axis] = 1e-9 * sizes[axis];
        r->lengths[axis] = min(r->tolerance.length, sqrt(max(variance, square(r->smallest[axis]))));
    }
    // The computed curl of a gradient is only quadrature error, and must not drive refinement.
    r->l1_norm = max(r->l1_norm, 1e-4 * exact_value(sums[BOUNDARY_NORM]) / min(sizes[0], sizes[1]));
}

Status quadrature_apply(Comm *comm, const VorticityField *field, double time,
                        QuadratureTolerance tolerance, LeafCells *leaves) {
    Refinement r = {field, time, tolerance, .leaves = leaves, .error = &comm->error};
    const int64_t rounds = (field->base_cell_count + comm->size - 1) / comm->size;
    CellEstimate *estimates =
        buffer_reserve(r.error, &leaves->estimates, rounds, sizeof *estimates);
    ExactSum sums[SUM_COUNT] = {0};
    const Bounds *cell;
    for (int64_t i = 0; estimates && i < rounds && (cell = cell_in_round(comm, field, i)); i++) {
        estimates[i] = vorticity_estimate(field, *cell, time, r.error);
        add_base_cell(field, *cell, &estimates[i], sums);
    }
    TRY(comm_check_error(comm));
    exact_allreduce(comm, sums, SUM_COUNT);
    find_scales(&r, sums);

    leaves->count = 0;
    for (int64_t i = 0; estimates && i < rounds && (cell = cell_in_round(comm, field, i)); i++)
        refine(&r, *cell, estimates[i], r.l1_norm);
    comm_log_work(comm, WORK_QUADRATURE_PER_CELL * (double)(rounds + 2 * leaves->count));
    leaves->leaf = leaves->storage.data;
    return comm_check_error(comm);
}

void leaf_cells_release(LeafCells *leaves) {
    buffer_release(&leaves->storage);
    buffer_release(&leaves->estimates);
    *leaves = (LeafCells){0};
}
