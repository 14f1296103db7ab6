#include "flow/quadrature.h"

#include "base/cost_model.h"
#include "base/exact_sum.h"

// As fractions of Σ|Γ|: the greatest uncertainty in a leaf's integral, and the least integral that
// is kept.
static const double MAX_DOUBT = 1e-3, NEGLIGIBLE = 1e-11;

typedef struct {
    const VorticityField *field;
    double time;
    Accuracy accuracy;
    double mass;        // Σ|Γ|, estimated on the base mesh
    double lengths[2];  // reference lengths for the error in position
    double smallest[2]; // least sides of a leaf
    Leaves *leaves;
    Error *error;
} Refinement;

// The refinement criterion. Returns the axis along which to bisect a cell, or -1 to keep it.
static int axis_to_halve(const Refinement *r, Bounds cell, const CellEstimate *patch, double mass) {
    const double sizes[2] = {bounds_width(cell), bounds_height(cell)};
    // An oblique sheet would need too many cells to be located as well as an aligned one.
    const bool is_small = sizes[0] < r->lengths[0] / 32 && sizes[1] < r->lengths[1] / 32;
    const bool minds_blur = !is_small && patch->mass * r->accuracy.particles > mass;
    const bool minds_amount = !is_small || r->field->density.at;
    double excess[2];
    for (int axis = 0; axis < 2; axis++) {
        const double blur = minds_blur ? sizes[axis] / (r->accuracy.blur * r->lengths[axis]) : 0;
        excess[axis] = patch->variation[axis] / mass * max(blur, minds_amount / MAX_DOUBT);
        if (sizes[axis] < r->smallest[axis]) excess[axis] = 0;
    }
    // If both axes need refinement the longer is bisected, or an oblique sheet would get very thin
    // cells.
    if (min(excess[0], excess[1]) > 1) return sizes[1] / r->lengths[1] > sizes[0] / r->lengths[0];
    if (max(excess[0], excess[1]) > 1) return excess[1] > 1;
    // Particles that a cell seeds inside a solid are wasted, so cut cells are kept small.
    const Solids *solids = r->field->solids;
    const int longer = sizes[1] > sizes[0];
    return solids && sizes[longer] > solids->smallest / 64 && segments_cut(&solids->segments, cell)
               ? longer
               : -1;
}

static void keep_leaf(const Refinement *r, Bounds cell, const CellEstimate *patch) {
    Leaves *leaves = r->leaves;
    const double amount =
        patch->is_rough ? vorticity_integral(r->field, cell, r->time, r->error) : patch->amount;
    Leaf *mine = amount != 0
                     ? buffer_reserve(r->error, &leaves->storage, leaves->count + 1, sizeof *mine)
                     : NULL;
    if (mine)
        mine[leaves->count++] = (Leaf){cell, amount, {patch->variation[0], patch->variation[1]}};
}

static void refine(const Refinement *r, Bounds cell, CellEstimate patch, double mass) {
    mass = max(mass, patch.mass); // the base mesh may show only the tail of a moving feature
    // A steep jump in velocity may cross two opposite sides between the same nodes, and show no
    // curl.
    const double possible = patch.is_rough ? max(patch.mass, patch.flux) : patch.mass;
    if (r->error->status != OK || possible <= NEGLIGIBLE * mass) return;
    const int axis = axis_to_halve(r, cell, &patch, mass);
    if (axis < 0) {
        keep_leaf(r, cell, &patch);
        return;
    }
    for (int half = 0; half < 2; half++) {
        const Bounds part = bounds_half(cell, axis, half);
        refine(r, part, vorticity_probe(r->field, part, r->time, r->error), mass);
    }
}

// Base cells are distributed cyclically, since neighbours have similar costs. Each round has a
// random offset, so that no rank gets a single column. Returns NULL if this rank has no cell in the
// round.
static const Bounds *tile_in_round(const Comm *comm, const VorticityField *field, int64_t round) {
    const uint64_t turn = hash_round((uint64_t)round, 32) >> 32;
    const int64_t tile = round * comm->size + (int64_t)((comm->rank + turn) % (uint64_t)comm->size);
    return tile < field->tile_count ? &field->tiles[tile] : NULL;
}

enum { MASS, FLUX, FIRST_MOMENT, SECOND_MOMENT = FIRST_MOMENT + 2, SUM_COUNT = SECOND_MOMENT + 2 };

static void add_tile(const VorticityField *field, Bounds tile, const CellEstimate *patch,
                     ExactSum *sums) {
    const double sides[2] = {bounds_width(tile), bounds_height(tile)};
    const double centres[2] = {tile.low1 - field->window.low1 + sides[0] / 2,
                               tile.low2 - field->window.low2 + sides[1] / 2};
    exact_add(&sums[MASS], patch->mass);
    exact_add(&sums[FLUX], patch->flux * min(sides[0], sides[1]));
    for (int axis = 0; axis < 2; axis++) {
        exact_add(&sums[FIRST_MOMENT + axis], patch->mass * centres[axis]);
        exact_add(&sums[SECOND_MOMENT + axis],
                  patch->mass * (square(centres[axis]) + square(sides[axis]) / 12));
    }
}

// Sets the L1 norm, and takes the reference lengths from the standard deviation of |ω| about its
// centroid.
static void find_scales(Refinement *r, const ExactSum *sums) {
    const double sizes[2] = {bounds_width(r->field->window), bounds_height(r->field->window)};
    r->mass = exact_value(sums[MASS]);
    for (int axis = 0; axis < 2 && r->mass > 0; axis++) {
        const double variance = exact_value(sums[SECOND_MOMENT + axis]) / r->mass -
                                square(exact_value(sums[FIRST_MOMENT + axis]) / r->mass);
        r->smallest[axis] = 1e-9 * sizes[axis];
        r->lengths[axis] = min(r->accuracy.length, sqrt(max(variance, square(r->smallest[axis]))));
    }
    // The computed curl of a gradient is only quadrature error, and must not drive refinement.
    r->mass = max(r->mass, 1e-4 * exact_value(sums[FLUX]) / min(sizes[0], sizes[1]));
}

Status quadrature_apply(Comm *comm, const VorticityField *field, double time, Accuracy accuracy,
                        Leaves *leaves) {
    Refinement r = {field, time, accuracy, .leaves = leaves, .error = &comm->error};
    const int64_t rounds = (field->tile_count + comm->size - 1) / comm->size;
    CellEstimate *patches = buffer_reserve(r.error, &leaves->patches, rounds, sizeof *patches);
    ExactSum sums[SUM_COUNT] = {0};
    const Bounds *tile;
    for (int64_t i = 0; patches && i < rounds && (tile = tile_in_round(comm, field, i)); i++) {
        patches[i] = vorticity_probe(field, *tile, time, r.error);
        add_tile(field, *tile, &patches[i], sums);
    }
    TRY(comm_check_error(comm));
    exact_allreduce(comm, sums, SUM_COUNT);
    find_scales(&r, sums);

    leaves->count = 0;
    for (int64_t i = 0; patches && i < rounds && (tile = tile_in_round(comm, field, i)); i++)
        refine(&r, *tile, patches[i], r.mass);
    comm_log_work(comm, WORK_QUADRATURE_PER_CELL * (double)(rounds + 2 * leaves->count));
    leaves->leaf = leaves->storage.data;
    return comm_check_error(comm);
}

void leaves_release(Leaves *leaves) {
    buffer_release(&leaves->storage);
    buffer_release(&leaves->patches);
    *leaves = (Leaves){0};
}
