// Schemes 1 and 2 of Qian, Qiu, Zhao and Wu. By their Theorem 8, with K the Biot-Savart kernel,
// X(y, s) the path that starts from y at time s, and ȳ the mirror image of y,
//
//   u(x, t) =     Σ A ω0(y)     E[K(x, X(y, 0)) - K(x, X(ȳ, 0))]
//           + Σ_s Σ A G(y, s) dt E[K(x, X(y, s)) - K(x, X(ȳ, s))]
//           + Σ_s Σ (2ν h1 θ(y1, s) dt / h2) E[K(x, X((y1, -h2), s)) - K(x, X((y1, 0), s))].
//
// The inner sums run over a lattice of points y with cells of area A, and K counts a particle only
// while it is in the fluid. Each expectation is the mean over copies of the lattice. In scheme 1
// every particle has its own Brownian motion, and in scheme 2 those of a copy share one.
#include "scheme/paper/paper.h"

#include "boundary/flat/closures.h"
#include "scheme/paper/label.h"
#include "scheme/paper/lattice.h"

static Lattice lattice_for(const Flow *flow, const Method *method) {
    return lattice_of(method->lattice_h, method->lattice_n, flow->domain.period);
}

static void fit_boundary(const Flow *flow, const Method *method, BoundarySetup *setup) {
    const Zone row = lattice_for(flow, method).fine;
    setup->panel_width = method->lattice_h[1];
    setup->row_depth = method->lattice_h[2];
    setup->columns =
        (Panels){row.bounds.low1, bounds_width(row.bounds) / (double)row.columns, row.columns};
}

static LiftingGrid lifting_grid(const Flow *flow, const Method *method) {
    const double *h = method->lattice_h;
    const double height = clamp(lifting_epsilon(flow, method) / 24, h[2], max(h[0], h[2]));
    return lifting_grid_of(flow, method, h[1], height);
}

// The points y, with their areas A.
static Status lay_lattice(const Flow *flow, const Method *method, Cells *cells, Error *error) {
    const Lattice lattice = lattice_for(flow, method);
    // With a period the box may lie in another one, so it is the field that cuts along x1.
    const Bounds within =
        bounds_expand(box_bounds(flow), flow->domain.period > 0 ? INFINITY : 0, 0);
    TRY(zone_cells(lattice.fine, within, cells, error));
    return zone_cells(lattice.coarse, within, cells, error);
}

// A curl is taken as the circulation around the point's cell, so that a jump is exact. The cell is
// moved by a hair, or a jump at a round number could lie on the edge between two.
static double amount_at(const VorticityField *field, const Cell *cell, double time, Error *error) {
    if (cell->area == 0) return 0;
    if (field->density.at)
        return cell->area * vorticity_at(field, cell->x1, cell->x2, 0, time, error);
    const double x1 = cell->x1 + 1e-6 * cell->width, x2 = cell->x2 - 1e-6 * cell->height;
    return vorticity_integral(
        field, bounds_expand((Bounds){x1, x1, x2, x2}, cell->width / 2, cell->height / 2), time,
        error);
}

// A ω0(y) and A G(y, s), in the first two sums.
static Status sample(const StepContext *context, const VorticityField *field, double time,
                     Leaves *leaves, Cells *cells) {
    (void)leaves;
    Comm *comm = context->comm;
    if (cells->count == 0) lay_lattice(context->flow, context->method, cells, &comm->error);
    const Range mine = comm_local_range(comm, cells->count);
    for (int64_t c = mine.first; c < mine.first + mine.count; c++)
        cells->amount[c] = amount_at(field, &cells->cell[c], time, &comm->error);
    comm_log_work(comm, 400 * (double)mine.count);
    TRY(comm_check_error(comm));
    comm_allgather_blocks(comm, cells->amount, cells->count);
    return OK;
}

// ±2ν h1 θ / h2, in the third sum. No slip comes as a sheet instead, and a layer needs no wall
// term.
static Status wall_term(const StepContext *context, const BoundaryState *wall, Cells *cells) {
    const Closure *closure = &CLOSURES[context->method->wall];
    if (closure->cancels_slip || !closure->sheet || context->method->layer != 0) return OK;
    const Flow *flow = context->flow;
    const Panels panels = wall->panels;
    const double h2 = context->method->lattice_h[2];
    cells_extend(cells, 2 * panels.count, &context->comm->error);
    TRY(comm_check_error(context->comm));
    for (int64_t p = 0; p < panels.count; p++) {
        const double h1 = panels.width * panel_sticking_share(&flow->domain, panels, p);
        const double amount = 2 * flow->nu * h1 * wall->theta[p] / h2;
        cells->cell[2 * p] = (Cell){.x1 = panel_centre(panels, p), .x2 = -h2};
        cells->cell[2 * p + 1] = (Cell){.x1 = panel_centre(panels, p), .x2 = 0};
        cells->amount[2 * p] = amount;
        cells->amount[2 * p + 1] = -amount;
    }
    return OK;
}

// The ranks take turns at the larger shares, so that their loads stay even.
static Range share_of_birth(const StepContext *context, int64_t total) {
    const Comm *comm = context->comm;
    const Method *method = context->method;
    if (method->noise == NOISE_STRATIFIED) return aligned_range(comm, comm->rank, total);
    const int64_t turn = context->counters->births * method->copies % comm->size;
    return block_range(total, cyclic(comm->rank - turn, comm->size), comm->size);
}

// For each copy, every cell that has an amount starts a particle at y, and its twin at ȳ. In a
// sheet, the copies are spread over its depth.
static Status seed(const StepContext *context, Birth birth, Particles *born) {
    Comm *comm = context->comm;
    const Cells *cells = birth.cells;
    int64_t *filled = allocate(&comm->error, cells->count, sizeof *filled), count = 0;
    for (int64_t c = 0; filled && c < cells->count; c++)
        if (cells->amount[c] != 0) filled[count++] = c;
    const int64_t copies = context->method->copies,
                  per_cell = birth.treatment == TREATMENT_TWIN ? 2 : 1;
    const int64_t per_copy = per_cell * count;
    const Range mine = share_of_birth(context, per_copy * copies);
    const uint64_t shift = random_draw(step_key(context, birth.purpose), 0).bits[0];

    if (particles_resize(born, mine.count, &comm->error) == OK && per_copy > 0)
        for (int64_t i = 0; i < mine.count; i++) {
            const int64_t copy = (mine.first + i) / per_copy, serial = (mine.first + i) % per_copy;
            const int64_t c = filled[serial / per_cell];
            const double side = serial % per_cell ? -1 : 1;
            const double across = uniform_of(golden_term(shift, (uint64_t)(c * copies + copy)));
            particles_set(born, i, cells->cell[c].x1,
                          side * (cells->cell[c].x2 + (cells->is_row ? across - 0.5 : 0)),
                          side * cells->amount[c] * birth.factor / (double)copies);
            born->label[i] = label_of(context->counters->births + serial, copy, copies,
                                      birth.treatment == TREATMENT_ABSORB);
        }
    born->first = mine.first;
    context->counters->births += per_copy;
    free(filled);
    comm_log_work(comm, 100 * (double)mine.count);
    return comm_check_error(comm);
}

// Particles keep their strength and their rank, unless stratified noise needs them in order.
static Status put_in_order(const StepContext *context, double dt, Sorter *sorter,
                           Particles *carried) {
    if (context->method->noise == NOISE_STRATIFIED)
        TRY(sort_resample(context->comm, sorter,
                          (Resampling){.reach = sorting_reach(context, dt),
                                       .key = step_key(context, DRAW_RESAMPLING)},
                          carried));
    particles_find_strongest(carried);
    return OK;
}

static Status start(const StepContext *context, const Cells *cells, Sorter *sorter,
                    Particles *carried) {
    TRY(seed(context, (Birth){cells, 1, DRAW_INITIAL, TREATMENT_TWIN}, carried));
    return put_in_order(context, context->method->dt, sorter, carried);
}

static Status after_move(const StepContext *context, double dt, Bounds kept, Sorter *sorter,
                         Particles *carried) {
    particles_drop_outside(carried, kept);
    return put_in_order(context, dt, sorter, carried);
}

const Scheme PAPER = {.extras = WITH_LABEL,
                      .fit_boundary = fit_boundary,
                      .lifting_grid = lifting_grid,
                      .sample = sample,
                      .start = start,
                      .seed = seed,
                      .wall_term = wall_term,
                      .after_move = after_move};
