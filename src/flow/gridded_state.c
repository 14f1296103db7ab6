#include "flow/gridded_state.h"

#include "flow/grid_velocity.h"
#include "flow/missing_values.h"
#include "flow/zero_vectors.h"

static int64_t rows_in_fluid(const GridField *grid, const Domain *domain) {
    const double *x2 = grid->nodes[1];
    int64_t rows = grid->count[1];
    while (domain_has_wall(domain) && rows > 2 && x2[rows - 1] > 1e-6 * (x2[1] - x2[0]))
        rows--;
    return rows;
}

// Warns if over 1 % of the vorticity lies in a solid or beyond the wall. A mirror image beyond the
// wall is not a loss.
static void warn_of_loss(const GridField *vorticity, const Domain *domain, Warnings *warnings) {
    const double *x2 = vorticity->nodes[1];
    const int64_t rows = rows_in_fluid(vorticity, domain), last = vorticity->count[1] - 1;
    double kept = 0, lost = 0, mirrored = 0, in_solids = 0;
    for (int64_t node = 0; node < grid_size(vorticity); node++) {
        const int64_t row = node / vorticity->count[0];
        const double l1_norm =
            fabs(vorticity->values[node]) * (x2[min(row + 1, last)] - x2[max(row - 1, 0)]);
        if (!isfinite(l1_norm)) continue;
        const bool is_solid =
            domain->solids && l1_norm > 0 && !node_is_in_fluid(vorticity, node, domain);
        *(row >= rows ? &lost : is_solid ? &in_solids : &kept) += l1_norm;
        if (row < rows && -x2[row] <= 1.001 * x2[last]) mirrored += l1_norm;
    }
    if (in_solids > 0.01 * kept)
        warnings_add(warnings,
                     "%.3g %% of its vorticity lies in a solid, and is left out; see that the "
                     "shapes are where the data have them, or mask them",
                     100 * in_solids / (in_solids + kept));
    if (lost > 0.01 * kept && lost > 1.05 * mirrored)
        warnings_add(warnings,
                     "%.3g %% of its vorticity lies beyond the wall, and is left out; the fluid is "
                     "in %s, so give -fluid %s, or -fluid everywhere",
                     100 * lost / (lost + kept), domain_side_name(domain),
                     domain_other_side(domain));
}

static void move_grid(GridField *from, GridField *to) {
    *to = *from;
    *from = (GridField){0};
}

static Status find_vorticity(FileContent content, GridField given[2], const Domain *domain,
                             GridField *grids, Error *error) {
    if (content == CONTENT_VORTICITY) {
        move_grid(&given[0], &grids[GRID_VORTICITY]);
        return OK;
    }
    if (content == CONTENT_PSI) TRY(grid_velocity_of(&given[0], domain, &grids[GRID_U1], error));
    for (int c = 0; c < 2 && content == CONTENT_VELOCITY; c++)
        move_grid(&given[c], &grids[GRID_U1 + c]);
    return grid_curl_of(&grids[GRID_U1], domain, &grids[GRID_VORTICITY], error);
}

static Status prepare_grids(FileContent content, GridField given[2], const Domain *domain,
                            GridField *grids, Warnings *warnings, Error *error) {
    for (int c = 0; c < content_components(content); c++) {
        const bool is_odd = content != CONTENT_VELOCITY || c == 1;
        if (domain_side(domain) < 0) TRY(grid_mirror(&given[c], is_odd, error));
        TRY(domain_check_overlap(domain, grid_bounds(&given[c]), error));
    }
    if (content == CONTENT_VELOCITY) TRY(zero_vectors_to_gaps(given, domain, warnings, error));
    for (int c = 0; c < content_components(content); c++)
        TRY(missing_values_fill_fluid(&given[c], domain, c == 0 ? warnings : NULL, error));
    TRY(find_vorticity(content, given, domain, grids, error));
    warn_of_loss(&grids[GRID_VORTICITY], domain, warnings);
    // Rows beyond the wall may be masked, and must not affect interpolation in the fluid.
    for (GridField *grid = grids; grid < grids + STATE_GRIDS && grid->values; grid++) {
        grid->count[1] = rows_in_fluid(grid, domain);
        // The circulation around a solid is read from the velocity on its outline.
        TRY(missing_values_fill_solids(grid, grid != &grids[GRID_VORTICITY], error));
    }
    return OK;
}

Status gridded_state_make(FileContent content, GridField given[2], const Domain *domain,
                          GriddedState *state, Warnings *warnings, Error *error) {
    Solids solids = {0};
    Domain placed = *domain;
    if (domain_place_solids(&placed, &solids, error) == OK)
        prepare_grids(content, given, &placed, state->grids, warnings, error);
    solids_release(&solids);
    return error->status;
}

static bool is_zero(const GridField *grid) {
    for (int64_t node = 0; grid->values && node < grid_size(grid); node++)
        if (grid->values[node] != 0) return false;
    return true;
}

// Particles are seeded from the vorticity. The velocity gives the stream and the circulation around
// solids, and is the reference for the check of the initial state.
void gridded_state_connect(GriddedState *state, const char *name, Flow *flow) {
    VorticityField *field = &flow->omega0;
    Field *const parts[STATE_GRIDS] = {&field->density, &field->vector[0], &field->vector[1]};
    field->name = name;
    field->is_gridded = true;
    for (int g = 0; g < STATE_GRIDS && state->grids[g].values; g++)
        *parts[g] = interpolant_of(&state->grids[g], &flow->domain, name, &state->interpolants[g]);
    field->knows_uniform_part = state->grids[GRID_U1].values;
    if (field->knows_uniform_part) {
        field->uniform_part = grid_uniform_part(&state->grids[GRID_U1], &flow->domain);
        field->is_irrotational = is_zero(&state->grids[GRID_VORTICITY]);
    }
    if (!flow_has_box(flow)) flow->box = interpolant_box(state->interpolants, &flow->domain);
}
