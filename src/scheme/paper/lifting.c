#include "scheme/paper/lifting.h"

// No particle can carry Theorem 7's source to infinite depth. With this ε, φ is 1 all through the
// box, as there, and rolls off below it.
double lifting_epsilon(const Flow *flow, const Method *method) {
    return isinf(method->layer) ? 3 * -flow->box.low2 : method->layer;
}

LiftingGrid lifting_grid_of(const Flow *flow, const Method *method, double width, double height) {
    if (method->layer == 0) return (LiftingGrid){0};
    const double epsilon = lifting_epsilon(flow, method);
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

// σ, averaged over a cell.
static double sigma_in(const LiftingGrid *grid, const Flow *flow, const Cell *cell, double t) {
    return field_at(&flow->theta, cell->x1, 0, t) * cutoff_in(grid, cell).value;
}

// g - G = ν θ φ''/ε² + u2 θ φ'/ε + φ (ν ∂1∂1θ - ∂t θ - u1 ∂1θ)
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

Status lifting_create(Comm *comm, const Flow *flow, LiftingGrid grid, Lifting *layer) {
    *layer = (Lifting){.comm = comm, .flow = flow, .grid = grid};
    Cells *cells = &layer->cells;
    if (grid.rows == 0) return OK;
    cells_tile(cells, grid.bounds, grid.columns, 2 * grid.rows, &comm->error);
    particles_resize(&layer->points, comm_local_range(comm, cells->count).count, &comm->error);
    TRY(comm_check_error(comm));
    for (int64_t c = 0; c < cells->count; c++)
        cells->amount[c] = -cells->cell[c].area * sigma_in(&grid, flow, &cells->cell[c], 0);
    return OK;
}

void lifting_release(Lifting *layer) {
    cells_release(&layer->cells);
    particles_release(&layer->points);
}

const Particles *lifting_at(Lifting *layer, double time) {
    const Range mine = comm_local_range(layer->comm, layer->cells.count);
    for (int64_t i = 0; i < mine.count; i++) {
        const Cell *cell = &layer->cells.cell[mine.first + i];
        particles_set(&layer->points, i, cell->x1, cell->x2,
                      cell->area * sigma_in(&layer->grid, layer->flow, cell, time));
    }
    return &layer->points;
}

Status lifting_source(const Lifting *layer, double time, double *amounts) {
    const Range mine = comm_local_range(layer->comm, layer->cells.count);
    for (int64_t i = 0; i < mine.count; i++) {
        const Cell *cell = &layer->cells.cell[mine.first + i];
        amounts[mine.first + i] = cell->area * source_in(&layer->grid, layer->flow, cell, time,
                                                         layer->points.u1[i], layer->points.u2[i]);
    }
    comm_allgather_blocks(layer->comm, amounts, layer->cells.count);
    return OK;
}
