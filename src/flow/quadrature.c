#include "flow/quadrature.h"

// As shares of Σ|Γ|: the most by which a leaf's amount may be in doubt, and the least that counts.
static const double MOST_DOUBT = 1e-3, NEGLIGIBLE = 1e-11;

typedef struct {
    const VorticityField *field;
    double time;
    Accuracy accuracy;
    double mass;        // Σ|Γ|, as the tiles show it
    double lengths[2];  // against which a misplacement counts
    double smallest[2]; // of a leaf's sides
    Leaves *leaves;
    Error *error;
} Refinement;

// The axis along which to halve a cell; -1 if it will do as it is.
static int axis_to_halve(const Refinement *r, Bounds cell, const Patch *patch, double mass) {
    const double sizes[2] = {bounds_width(cell), bounds_height(cell)};
    // A sheet that runs aslant would take too many cells to locate as well as a straight one.
    const bool is_small = sizes[0] < r->lengths[0] / 32 && sizes[1] < r->lengths[1] / 32;
    const bool minds_blur = !is_small && patch->mass * r->accuracy.particles > mass;
    const bool minds_amount = !is_small || r->field->density.at;
    double excess[2];
    for (int axis = 0; axis < 2; axis++) {
        const double blur = minds_blur ? sizes[axis] / (r->accuracy.blur * r->lengths[axis]) : 0;
        excess[axis] = patch->variation[axis] / mass * max(blur, minds_amount / MOST_DOUBT);
        if (sizes[axis] < r->smallest[axis]) excess[axis] = 0;
    }
    // Of two axes that both need it, the longer goes first, or a sheet aslant would be cut into
    // needles.
    if (min(excess[0], excess[1]) > 1) return sizes[1] / r->lengths[1] > sizes[0] / r->lengths[0];
    if (max(excess[0], excess[1]) > 1) return excess[1] > 1;
    // The particles that a cell starts in a solid are wasted, so its part there is kept small.
    const Solids *solids = r->field->solids;
    const int longer = sizes[1] > sizes[0];
    return solids && sizes[longer] > solids->smallest / 64 && segments_cut(&solids->segments, cell)
               ? longer
               : -1;
}

static void keep_leaf(const Refinement *r, Bounds cell, const Patch *patch) {
    Leaves *leaves = r->leaves;
    const double amount =
        patch->is_rough ? vorticity_integral(r->field, cell, r->time, r->error) : patch->amount;
    Leaf *mine = amount != 0
                     ? buffer_reserve(r->error, &leaves->mine, leaves->count + 1, sizeof *mine)
                     : NULL;
    if (mine)
        mine[leaves->count++] = (Leaf){cell, amount, {patch->variation[0], patch->variation[1]}};
}

static void refine(const Refinement *r, Bounds cell, Patch patch, double mass) {
    mass = max(mass, patch.mass); // the tiles may have seen only the tail of a feature that moves
    // A steep jump in velocity may pass between the same nodes on two sides, and show no curl.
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

// Sets the mass, and the lengths from the standard deviation of |ω| about its centre.
static void find_scales(Refinement *r, const Patch *patches) {
    const VorticityField *field = r->field;
    const double sizes[2] = {bounds_width(field->window), bounds_height(field->window)};
    double flux = 0, firsts[2] = {0}, seconds[2] = {0};
    for (int64_t i = 0; i < field->tile_count; i++) {
        const Bounds tile = field->tiles[i];
        const double sides[2] = {bounds_width(tile), bounds_height(tile)};
        const double centres[2] = {tile.low1 - field->window.low1 + sides[0] / 2,
                                   tile.low2 - field->window.low2 + sides[1] / 2};
        r->mass += patches[i].mass;
        flux += patches[i].flux * min(sides[0], sides[1]) / min(sizes[0], sizes[1]);
        for (int axis = 0; axis < 2; axis++) {
            firsts[axis] += patches[i].mass * centres[axis];
            seconds[axis] += patches[i].mass * (square(centres[axis]) + square(sides[axis]) / 12);
        }
    }
    for (int axis = 0; axis < 2 && r->mass > 0; axis++) {
        const double variance = seconds[axis] / r->mass - square(firsts[axis] / r->mass);
        r->smallest[axis] = 1e-9 * sizes[axis];
        r->lengths[axis] = min(r->accuracy.length, sqrt(max(variance, square(r->smallest[axis]))));
    }
    // A gradient's curl is only the error of the rule, which is not worth following.
    r->mass = max(r->mass, 1e-4 * flux);
}

Status quadrature_apply(Team *team, const VorticityField *field, double time, Accuracy accuracy,
                        Leaves *leaves) {
    Refinement r = {field, time, accuracy, .leaves = leaves, .error = &team->error};
    const Range mine = team_share(team, field->tile_count);
    Patch *patches = buffer_reserve(r.error, &leaves->patches, field->tile_count, sizeof *patches);
    for (int64_t i = mine.first; patches && i < mine.first + mine.count; i++)
        patches[i] = vorticity_probe(field, field->tiles[i], time, r.error);
    if (team_agree(team) != OK || !patches) return team->error.status;
    TRY(team_complete_shares(team, patches, field->tile_count, sizeof *patches));
    find_scales(&r, patches);

    leaves->count = 0;
    for (int64_t i = mine.first; i < mine.first + mine.count; i++)
        refine(&r, field->tiles[i], patches[i], r.mass);
    team_count_work(team, 4000 * (double)(mine.count + 2 * leaves->count));
    TRY(team_gather(team, leaves->mine.data, leaves->count, sizeof(Leaf), &leaves->all,
                    &leaves->count));
    leaves->leaf = leaves->all.data;
    return OK;
}

void leaves_release(Leaves *leaves) {
    buffer_release(&leaves->all);
    buffer_release(&leaves->mine);
    buffer_release(&leaves->patches);
    *leaves = (Leaves){0};
}
