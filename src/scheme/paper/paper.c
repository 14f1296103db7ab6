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

#include "base/cost_model.h"
#include "scheme/paper/label.h"
#include "scheme/paper/lattice.h"
#include "scheme/paper/wall_source.h"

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

static Complex lifting_cell(const Method *method, double epsilon) {
    const double *h = method->lattice_h;
    return complex_of(h[1], clamp(epsilon / 24, h[2], max(h[0], h[2])));
}

// Appends the lattice points y, with their areas A.
static Status lay_lattice(const Flow *flow, const Method *method, Cells *cells, Error *error) {
    const Lattice lattice = lattice_for(flow, method);
    // With a period, the box may lie in a different period from the lattice. The cells are then not
    // clipped along x1, and the field itself is zero outside the box.
    const Bounds within =
        bounds_expand(box_bounds(flow), flow->domain.period > 0 ? INFINITY : 0, 0);
    TRY(zone_cells(lattice.fine, within, cells, error));
    return zone_cells(lattice.coarse, within, cells, error);
}

// A curl is integrated as the circulation around the point's cell, so that a jump is captured
// exactly. The cell is offset slightly, since a jump at a round coordinate could otherwise lie on
// the edge between two cells.
static double amount_at(const VorticityField *field, const Cell *cell, double time, Error *error) {
    if (cell->area == 0) return 0;
    if (field->density.at)
        return cell->area * vorticity_at(field, cell->x1, cell->x2, 0, time, error);
    const double x1 = cell->x1 + 1e-6 * cell->width, x2 = cell->x2 - 1e-6 * cell->height;
    return vorticity_integral(
        field, bounds_expand((Bounds){x1, x1, x2, x2}, cell->width / 2, cell->height / 2), time,
        error);
}

// Computes A ω0(y) or A G(y, s), the amounts in the first two sums.
static Status sample(const Population *population, FieldRequest request, LeafCells *leaves,
                     Cells *cells) {
    const StepContext *context = population->context;
    (void)leaves;
    Comm *comm = context->comm;
    if (cells->count == 0) lay_lattice(context->flow, context->method, cells, &comm->error);
    const Range local = comm_local_range(comm, cells->count);
    for (int64_t c = local.first; c < local.first + local.count; c++)
        cells->amount[c] = amount_at(request.field, &cells->cell[c], request.time, &comm->error);
    comm_log_work(comm, WORK_PAPER_LATTICE_PER_CELL * (double)local.count);
    TRY(comm_check_error(comm));
    comm_allgather_blocks(comm, cells->amount, cells->count);
    return OK;
}

// Returns this rank's range of the new particles. The larger ranges rotate through the ranks from
// one seeding to the next, so that the loads stay even.
static Range local_birth_range(const Population *population, int64_t total) {
    const StepContext *context = population->context;
    const Comm *comm = context->comm;
    const Method *method = context->method;
    if (method->noise == NOISE_STRATIFIED) return aligned_range(comm, comm->rank, total);
    const int64_t rotation = population->births * method->copies % comm->size;
    return block_range(total, cyclic(comm->rank - rotation, comm->size), comm->size);
}

// For each copy, every cell with a nonzero amount seeds a particle at y, and its mirror twin at ȳ.
// In a sheet, the copies are spread over the depth.
static Status seed(Population *population, Birth birth, Particles *born) {
    const StepContext *context = population->context;
    Comm *comm = context->comm;
    const Cells *cells = birth.cells;
    int64_t *filled = allocate(&comm->error, cells->count, sizeof *filled), count = 0;
    for (int64_t c = 0; filled && c < cells->count; c++)
        if (cells->amount[c] != 0) filled[count++] = c;
    const int64_t copies = context->method->copies,
                  per_cell = birth.treatment == TREATMENT_TWIN ? 2 : 1;
    const int64_t per_copy = per_cell * count;
    const Range local = local_birth_range(population, per_copy * copies);
    const uint64_t shift = random_draw(population_key(population, birth.purpose), 0).bits[0];

    if (particles_resize(born, local.count, &comm->error) == OK && per_copy > 0)
        for (int64_t i = 0; i < local.count; i++) {
            const int64_t copy = (local.first + i) / per_copy,
                          serial = (local.first + i) % per_copy;
            const int64_t c = filled[serial / per_cell];
            const double side = serial % per_cell ? -1 : 1;
            const double across = uniform_of(golden_term(shift, (uint64_t)(c * copies + copy)));
            particles_set(born, i, cells->cell[c].x1,
                          side * (cells->cell[c].x2 + (cells->is_row ? across - 0.5 : 0)),
                          side * cells->amount[c] * birth.factor / (double)copies);
            born->origins[i] = c;
            born->label[i] = label_of(population->births + serial, copy, copies,
                                      birth.treatment == TREATMENT_ABSORB);
        }
    born->first = local.first;
    population->births += per_copy;
    free(filled);
    comm_log_work(comm, WORK_PAPER_BIRTH_PER_PARTICLE * (double)local.count);
    return comm_check_error(comm);
}

// Particles keep their strength and their rank, unless stratified noise needs them sorted along the
// curve.
static Status sort_if_needed(Population *population, double dt, Sorter *sorter) {
    const StepContext *context = population->context;
    Particles *carried = &population->sets[CARRIED];
    if (context->method->noise == NOISE_STRATIFIED)
        TRY(sort_resample(context->comm, sorter,
                          (Resampling){.cancellation_size = cancellation_size_for(population, dt),
                                       .key = population_key(population, DRAW_RESAMPLING)},
                          carried));
    particles_find_strongest(carried);
    return OK;
}

static Status start(Population *population, const Cells *cells, Sorter *sorter) {
    TRY(seed(population, (Birth){cells, 1, DRAW_INITIAL, TREATMENT_TWIN},
             &population->sets[CARRIED]));
    return sort_if_needed(population, population->context->method->dt, sorter);
}

static Status after_move(Population *population, double dt, Bounds kept, Sorter *sorter) {
    particles_drop_outside(&population->sets[CARRIED], kept);
    return sort_if_needed(population, dt, sorter);
}

const Scheme PAPER = {.extras = WITH_LABEL,
                      .fit_boundary = fit_boundary,
                      .lifting_cell = lifting_cell,
                      .sample = sample,
                      .start = start,
                      .seed = seed,
                      .wall_source = wall_source_create,
                      .after_move = after_move};
