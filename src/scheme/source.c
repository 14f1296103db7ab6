#include "scheme/source.h"

#include "particles/lattice.h"
#include "scheme/sampling.h"

// Scattering particles over a cell of side h blurs a field as diffusion over a time h²/24ν would.
static const double MOST_CELLS = 1 << 21, FEWEST_INITIAL_CELLS = 1 << 14;

// Sets the amounts of a run of cells from a field, with the ranks sharing the work.
static Status fill(Solver *solver, const Field *field, double time, Cells *cells, Range run) {
    Team *team = solver->team;
    const Range mine = team_share(team, run.count);
    for (int64_t c = run.first + mine.first; c < run.first + mine.first + mine.count; c++) {
        const Cell *cell = &cells->cell[c];
        cells->amount[c] =
            cell->area * field_in_box(&solver->flow, field, cell->x1, cell->x2, time, &team->error);
    }
    team_book_work(team, 400 * (double)mine.count);
    TRY(team_agree(team));
    return team_complete_shares(team, cells->amount + run.first, run.count, sizeof(double));
}

static Status tile_evenly(Cells *cells, Bounds bounds, double count, Error *error) {
    const double aspect = bounds_width(bounds) / bounds_height(bounds);
    const double columns = clamp(round(sqrt(count * aspect)), 1, count);
    return cells_tile(cells, bounds, (int64_t)columns, (int64_t)ceil(count / columns), error);
}

// Appends the cells over which a field is sampled: the lattice, or about `count` over `bounds`.
static Status lay_cells(Solver *solver, Bounds bounds, double count, Cells *cells) {
    Error *error = &solver->team->error;
    if (solver_is_stratified(solver)) {
        tile_evenly(cells, bounds, lesser(count, MOST_CELLS), error);
    } else {
        const Lattice lattice =
            lattice_of(solver->method.lattice_h, solver->method.lattice_n, solver->flow.period);
        // With a period the box may lie in another one, so it is field_in_box() that cuts along x1.
        if (solver->flow.period > 0) bounds = bounds_widen(bounds, INFINITY, 0);
        if (zone_cells(lattice.fine, bounds, cells, error) == OK)
            zone_cells(lattice.coarse, bounds, cells, error);
    }
    return team_agree(solver->team);
}

Layer source_layer(const Flow *flow, const Method *method) {
    if (method->layer == 0) return (Layer){0};
    // No particle can carry Theorem 7's source to infinite depth. With this ε, φ is 1 all through
    // the box, as there, and rolls off below it.
    const double epsilon = isinf(method->layer) ? 3 * flow->box.depth : method->layer;
    const double low = flow->period > 0 ? -flow->period / 2 : flow->box.x1min;
    const double high = flow->period > 0 ? flow->period / 2 : flow->box.x1max;
    if (method->scheme == SCHEME_STRATIFIED)
        return layer_of(epsilon, low, high, method->blob / 4,
                        lesser(method->blob / 4, epsilon / 48), method->dt);
    const double *h = method->lattice_h;
    return layer_of(epsilon, low, high, h[1], clamp(epsilon / 24, h[2], greater(h[0], h[2])),
                    method->dt);
}

static Status lay_layer_cells(const Solver *solver, Cells *cells) {
    const Zone zone = {solver->layer.bounds, solver->layer.columns, 2 * solver->layer.rows};
    if (zone.rows == 0) return OK;
    if (solver_is_stratified(solver))
        cells_tile(cells, zone.bounds, zone.columns, zone.rows, &solver->team->error);
    else
        zone_cells(zone, EVERYWHERE, cells, &solver->team->error);
    return team_agree(solver->team);
}

static Range my_layer_cells(const Solver *solver) {
    const Range mine = team_share(solver->team, solver->source.count - solver->first_layer_cell);
    return (Range){solver->first_layer_cell + mine.first, mine.count};
}

Status source_prepare(Solver *solver) {
    const Bounds box = box_bounds(&solver->flow);
    const double cells = bounds_width(box) * bounds_height(box) / square(solver->method.blob / 2);
    if (solver->flow.source.at) TRY(lay_cells(solver, box, greater(cells, 1024), &solver->source));
    solver->source_time = NAN;
    solver->first_layer_cell = solver->source.count;
    solver->layer = source_layer(&solver->flow, &solver->method);
    TRY(lay_layer_cells(solver, &solver->source));
    particles_resize(&solver->layer_points, my_layer_cells(solver).count, &solver->team->error);
    return team_agree(solver->team);
}

Status source_set_layer(Solver *solver, double time) {
    if (solver->layer.rows == 0) return OK;
    const Range mine = my_layer_cells(solver);
    for (int64_t i = 0; i < mine.count; i++) {
        const Cell *cell = &solver->source.cell[mine.first + i];
        particles_set(&solver->layer_points, i, cell->x1, cell->x2,
                      cell->area * layer_vorticity(&solver->layer, &solver->flow, cell, time));
    }
    return OK;
}

// The layer's source needs the velocity, which takes a sum of its own.
static Status fill_layer_source(Solver *solver, double time) {
    const Particles *points = &solver->layer_points;
    TRY(source_set_layer(solver, time));
    const Batch batches[] = {as_sources(&solver->state.sets[CARRIED]), as_both(points)};
    TRY(solver_sum(solver, (Batches){batches, COUNT_OF(batches)}, time, true));
    const Range mine = my_layer_cells(solver);
    Cells *cells = &solver->source;
    for (int64_t i = 0, c = mine.first; i < mine.count; i++, c++)
        cells->amount[c] =
            cells->cell[c].area * layer_source(&solver->layer, &solver->flow, &cells->cell[c], time,
                                               points->u1[i], points->u2[i]);
    return team_complete_shares(solver->team, cells->amount + solver->first_layer_cell,
                                cells->count - solver->first_layer_cell, sizeof(double));
}

Status source_seed(Solver *solver, double time, double span, Purpose purpose, Particles *born) {
    if (solver->source.count == 0) return OK;
    const Phase outer = ledger_enter(&solver->team->ledger, PHASE_SOURCE);
    const Field *source = &solver->flow.source;
    const double valid_at = source->steady ? 0 : time;
    if (source->at && solver->source_time != valid_at)
        TRY(fill(solver, source, valid_at, &solver->source, (Range){0, solver->first_layer_cell}));
    solver->source_time = valid_at;
    if (solver->layer.rows > 0) TRY(fill_layer_source(solver, time));
    TRY(solver_seed(solver, &solver->source, span, purpose, FATE_TWINNED, born));
    ledger_enter(&solver->team->ledger, outer);
    return OK;
}

// The part of the box outside which the amounts are negligible.
static Bounds support_of(const Cells *cells, Bounds box) {
    const double negligible = 1e-10 * span_magnitude(span_of(cells->amount, cells->count));
    Bounds support = NO_BOUNDS;
    for (int64_t c = 0; c < cells->count; c++)
        if (fabs(cells->amount[c]) > negligible)
            support = bounds_add(support, cells->cell[c].x1, cells->cell[c].x2);
    if (bounds_empty(support)) return box;
    return bounds_meet(bounds_widen(support, 2 * cells->cell[0].width, 2 * cells->cell[0].height),
                       box);
}

static Status lay_initial_field(Solver *solver, Cells *cells) {
    const Field *omega0 = &solver->flow.omega0;
    const Bounds box = box_bounds(&solver->flow);
    const double count = greater(2 * (double)solver->method.particles, FEWEST_INITIAL_CELLS);
    TRY(lay_cells(solver, box, count, cells));
    TRY(fill(solver, omega0, 0, cells, (Range){0, cells->count}));
    const Bounds support = support_of(cells, box);
    if (!solver_is_stratified(solver) || bounds_width(support) * bounds_height(support) >
                                             0.7 * bounds_width(box) * bounds_height(box))
        return OK;
    cells->count = 0;
    TRY(lay_cells(solver, support, count, cells));
    return fill(solver, omega0, 0, cells, (Range){0, cells->count});
}

static Status lay_vortices(Solver *solver, Cells *cells) {
    const Flow *flow = &solver->flow;
    const int64_t first = cells->count;
    if (cells_extend(cells, flow->vortex_count, &solver->team->error) == OK) {
        for (int64_t v = 0; v < flow->vortex_count; v++) {
            const Vortex *vortex = &flow->vortices[v];
            cells->cell[first + v] = (Cell){.x1 = vortex->x1, .x2 = vortex->x2};
            cells->amount[first + v] = vortex->circulation;
        }
        cells_sort(cells, first, &solver->team->error);
    }
    return team_agree(solver->team);
}

// W0 = ω0 - σ, which is ω0 itself without a layer.
static Status lay_initial(Solver *solver, Cells *cells) {
    if (solver->flow.omega0.at) TRY(lay_initial_field(solver, cells));
    TRY(lay_vortices(solver, cells));
    const int64_t first = cells->count;
    TRY(lay_layer_cells(solver, cells));
    for (int64_t c = first; c < cells->count; c++)
        cells->amount[c] = -cells->cell[c].area *
                           layer_vorticity(&solver->layer, &solver->flow, &cells->cell[c], 0);
    return OK;
}

Status source_seed_initial(Solver *solver) {
    Cells cells = {0};
    Particles *carried = &solver->state.sets[CARRIED];
    if (lay_initial(solver, &cells) == OK && solver_is_stratified(solver)) {
        const double strength = cells_mass(&cells) / (double)solver->method.particles;
        solver->state.counters.strength = strength;
        seed_equal(solver->team, &cells, 1, strength,
                   dice_roll(solver_dice(solver, DRAW_INITIAL), 0), carried);
    } else if (solver->team->error.status == OK) {
        solver_seed(solver, &cells, 1, DRAW_INITIAL, FATE_TWINNED, carried);
    }
    cells_release(&cells);
    return solver->team->error.status;
}
