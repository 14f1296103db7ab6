#include "scheme/paper/lifting.h"

// Theorem 7's source extends to infinite depth, which no finite set of particles can represent.
// With this ε, φ is 1 throughout the box, as in the theorem, and falls to 0 below it.
double lifting_epsilon(const Flow *flow, const Method *method) {
    return isinf(method->layer) ? 3 * -flow->box.low2 : method->layer;
}

LiftingGrid lifting_grid(const Flow *flow, const Method *method, const Scheme *scheme) {
    if (method->layer == 0) return (LiftingGrid){0};
    const double epsilon = lifting_epsilon(flow, method);
    const Complex cell = scheme->lifting_cell(method, epsilon);
    const double width = creal(cell), height = cimag(cell);
    const Bounds along = domain_period_over(&flow->domain, flow->box);
    return (LiftingGrid){.epsilon = epsilon,
                         .columns = (int64_t)clamp(ceil(bounds_width(along) / width), 1, 1e9),
                         .rows = (int64_t)clamp(ceil(epsilon / 3 / height), 4, 1e9),
                         .bounds = {along.low1, along.high1, -2 * epsilon / 3, 0},

                         .probe_length = width / 16,
                         .probe_time = method->dt / 256};
}

// The cut-off function and its derivatives, averaged over a cell.
typedef struct {
    double value, slope, curvature;
} Cutoff;

static Cutoff cutoff_in(const LiftingGrid *grid, const Cell *cell) {
    const double s = -cell->x2 / grid->epsilon - 0.5, rows = (double)grid->rows;
    if (s < -1. / 6) return (Cutoff){1, 0, 0};
    const double variance = square(1 / (3 * rows)) / 12;
    // The divisor restores the first moment of φ'', which sets the wall's flux of vorticity.
    return (Cutoff){0.5 + 54 * s * (square(s) + 3 * variance) - 4.5 * s,
                    162 * (square(s) + variance) - 4.5, 324 * s / (1 - 1 / square(rows))};
}

// Returns σ averaged over a cell.
static double sigma_in(const LiftingGrid *grid, const Flow *flow, const Cell *cell, double t) {
    return field_at(&flow->theta, cell->x1, 0, t) * cutoff_in(grid, cell).value;
}

// Returns the extra source of W in a cell, where g is the source of W and G that of ω:
//
//   g - G = ν θ φ''/ε² + u2 θ φ'/ε + φ (ν ∂1∂1θ - ∂t θ - u1 ∂1θ).
static double source_in(const LiftingGrid *grid, const Flow *flow, const Cell *cell, double t,
                        double u1, double u2) {
    const Field *field = &flow->theta;
    const double x1 = cell->x1, h = grid->probe_length, k = grid->probe_time;
    const double theta = field_at(field, x1, 0, t);
    const double left = field_at(field, x1 - h, 0, t), right = field_at(field, x1 + h, 0, t);
    const double slope = (right - left) / (2 * h);
    const double curvature = (right - 2 * theta + left) / square(h);
    const double rate =
        (4 * field_at(field, x1, 0, t + k) - field_at(field, x1, 0, t + 2 * k) - 3 * theta) /
        (2 * k);
    const Cutoff phi = cutoff_in(grid, cell);
    return theta * (flow->nu * phi.curvature / grid->epsilon + u2 * phi.slope) / grid->epsilon +
           phi.value * (flow->nu * curvature - rate - u1 * slope);
}

typedef struct {
    Source source;
    Source *given; // the source of ω
    const Population *vorticity;
    Boundaries *boundaries;
    LiftingGrid grid;
    Cells cells;      // on every rank, with the amounts W - ω = -σ at t = 0
    Particles points; // σ, on this rank's range of the cells
    double *rates;    // g - G in each cell at the step's start, and then at its end
    Cells joined;     // the cells of G, followed by the lifting's own
} Lifting;

static Batch lifted_part(Source *source, double time) {
    Lifting *self = (Lifting *)source;
    const StepContext *context = self->vorticity->context;
    const Range local = comm_local_range(context->comm, self->cells.count);
    for (int64_t i = 0; i < local.count; i++) {
        const Cell *cell = &self->cells.cell[local.first + i];
        particles_set(&self->points, i, cell->x1, cell->x2,
                      cell->area * sigma_in(&self->grid, context->flow, cell, time));
    }
    return as_sources(&self->points);
}

// Appends the lifting's cells with these amounts. If `cells` is distributed, the last rank takes
// them all.
static Status append_own(const Lifting *self, double *amounts, Cells *cells) {
    Comm *comm = self->vorticity->context->comm;
    Cells own = self->cells;
    own.amount = amounts;
    if (!cells->is_distributed || comm->rank == comm->size - 1)
        cells_append(cells, &own, &comm->error);
    return comm_check_error(comm);
}

static Status initial(Source *source, Cells *cells) {
    const Lifting *self = (Lifting *)source;
    TRY(self->given->ops->initial(self->given, cells));
    return append_own(self, self->cells.amount, cells);
}

static Status find_rates(Lifting *self, Instant now, double *rates) {
    const StepContext *context = self->vorticity->context;
    Comm *comm = context->comm;
    lifted_part(&self->source, now.time);
    const Batch batches[] = {as_sources(&self->vorticity->sets[CARRIED]), as_both(&self->points)};
    const SumRequest request = {{batches, COUNT_OF(batches)}, .shape = &context->counters->mesh};
    const Phase outer = profile_enter(&comm->profile, PHASE_VELOCITY);
    TRY(boundaries_velocity(self->boundaries, request, now.time, now.stream));
    profile_enter(&comm->profile, outer);

    const Range local = comm_local_range(comm, self->cells.count);
    for (int64_t i = 0; i < local.count; i++) {
        const Cell *cell = &self->cells.cell[local.first + i];
        rates[local.first + i] = cell->area * source_in(&self->grid, context->flow, cell, now.time,
                                                        self->points.u1[i], self->points.u2[i]);
    }
    comm_allgather_blocks(comm, rates, self->cells.count);
    return OK;
}

static Status sum_velocity(Source *source, const Instant *ends, int count) {
    Lifting *self = (Lifting *)source;
    for (int end = count; end-- > 0;)
        TRY(find_rates(self, ends[end], self->rates + end * self->cells.count));
    return OK;
}

static Status rate(Source *source, int end, double time, const Cells **cells) {
    Lifting *self = (Lifting *)source;
    const Cells *given;
    TRY(self->given->ops->rate(self->given, end, time, &given));
    self->joined.count = 0;
    self->joined.is_distributed = given->is_distributed;
    cells_append(&self->joined, given, &self->vorticity->context->comm->error);
    *cells = &self->joined;
    return append_own(self, self->rates + end * self->cells.count, &self->joined);
}

static void destroy(Source *source) {
    Lifting *self = (Lifting *)source;
    self->given->ops->destroy(self->given);
    cells_release(&self->cells);
    cells_release(&self->joined);
    particles_release(&self->points);
    free(self->rates);
    free(self);
}

static const SourceOps LIFTING = {.initial = initial,
                                  .sum_velocity = sum_velocity,
                                  .rate = rate,
                                  .lifted_part = lifted_part,
                                  .destroy = destroy};

Source *lifting_create(const Population *vorticity, Boundaries *boundaries, LiftingGrid grid,
                       Source *given) {
    Comm *comm = vorticity->context->comm;
    Lifting *self = allocate(&comm->error, 1, sizeof *self);
    if (!self) return given;
    *self = (Lifting){*given, given, vorticity, boundaries, .grid = grid};
    self->source.ops = &LIFTING;
    self->source.has_rate = true;

    Cells *cells = &self->cells;
    if (cells_tile(cells, grid.bounds, grid.columns, 2 * grid.rows, &comm->error) == OK)
        for (int64_t c = 0; c < cells->count; c++)
            cells->amount[c] = -cells->cell[c].area *
                               sigma_in(&grid, vorticity->context->flow, &cells->cell[c], 0);
    particles_resize(&self->points, comm_local_range(comm, cells->count).count, &comm->error);
    self->rates = allocate(&comm->error, 2 * cells->count, sizeof *self->rates);
    return &self->source;
}
