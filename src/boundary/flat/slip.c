// With the period P, Fourier mode k of the slip is -Σ Γ exp(k x2 - i k x1) / P. A deep vortex
// excites only low modes, so vortices are spread onto a hierarchy of grids that coarsen by two each
// time that the depth doubles.
//
// An open wall is given an artificial period of four times the panels' length. Both the periodic
// images that this adds and the vortices far from the panels induce a slip that is smooth over the
// panels. One polynomial subtracts the former and adds the latter.
//
// The grids' rows are distributed cyclically over the ranks, and their contributions are summed in
// fixed point.
#include "boundary/flat/slip.h"

#include <string.h>

#include "base/cost_model.h"
#include "grid/spline.h"
#include "velocity/biot_savart.h"
#include "velocity/point_stats.h"

// Each grid is DEPTH cells deep, and all but the finest use their lower half.
enum { DEPTH = 8, DEGREE = 16, IMAGE_TERMS = 6, MOMENTS = 2 * IMAGE_TERMS, BLOCK = 256 };

// An upper bound on a node's distance from the centre of the panels, in units of half their length.
static const double MAX_NODE_DISTANCE = 8;

typedef struct {
    Grid grid;
    Bounds band; // the region whose vortices are spread onto this grid
    Window window;
    int64_t first; // the index of its first node
} Level;

typedef struct {
    bool open;
    double centre, half_length, period;
    Bounds near; // the union of the bands
    int count;
    Level levels[MAX_SLIP_LEVELS];
    int64_t size; // the number of nodes; DEGREE sums over the far vortices are stored after them
} Hierarchy;

// With a period, the grids end at the depth below which a vortex adds only to the mean slip.
static Hierarchy hierarchy_for(Panels panels, double period) {
    const double half_length = panels.width * (double)panels.count / 2;
    const double centre = panels.start + half_length;
    const Bounds around = {centre - 2 * half_length, centre + 2 * half_length, -2 * half_length, 0};
    Hierarchy hierarchy = {period == 0,
                           centre,
                           half_length,
                           period > 0 ? period : 8 * half_length,
                           period > 0 ? (Bounds){-period, period, -3 * period, 0} : around,
                           .count = 0};
    const int64_t finest = panels.count * (hierarchy.open ? 4 : 1);
    // A vortex on the wall is not in the fluid.
    for (Bounds band =
             bounds_intersect(hierarchy.near, (Bounds){-INFINITY, INFINITY, -INFINITY, -0x1p-900});
         !bounds_empty(band) && hierarchy.count < MAX_SLIP_LEVELS; hierarchy.count++) {
        const int64_t columns = max(4, ((finest - 1) >> hierarchy.count) + 1);
        Level *level = &hierarchy.levels[hierarchy.count];
        level->grid = (Grid){centre - hierarchy.period / 2,
                             0,
                             hierarchy.period / (double)columns,
                             ldexp(panels.width, hierarchy.count),
                             columns,
                             DEPTH,
                             period,
                             true};
        level->band =
            bounds_intersect(band, (Bounds){-INFINITY, INFINITY, -DEPTH * level->grid.h2, 0});
        if (period > 0)
            level->band = bounds_intersect(
                level->band, (Bounds){-0.5001 * period, 0.5001 * period, -INFINITY, 0});
        level->window = spline_window(&level->grid, level->band);
        level->first = hierarchy.size;
        hierarchy.size += window_size(level->window);
        band.high2 = nextafter(level->band.low2, -INFINITY);
    }
    return hierarchy;
}

// Adds a vortex to the Taylor series Im Γ/(x-y) = -Σ_j x^j Im Γ/y^(j+1). Lengths are in units of
// half the panels' length.
static void add_far_vortex(Complex y, double amount, double *sums) {
    const Complex inverse = reciprocal(y);
    Complex power = amount * inverse;
    for (int j = 0; j < DEGREE; j++, power = times(power, inverse))
        sums[j] -= nearest_integer(cimag(power));
}

static void add_far_vortices(const Hierarchy *hierarchy, const Batch *block, double scale,
                             double *sums) {
    for (int64_t i = 0; i < block->count; i++) {
        const double x1 = hierarchy->open ? block->x1[i] : 0,
                     amount = batch_circulation(block, i) * scale;
        if (amount == 0 || block->x2[i] >= 0 || bounds_contain(hierarchy->near, x1, block->x2[i]))
            continue;
        if (hierarchy->open)
            add_far_vortex(complex_of(x1 - hierarchy->centre, block->x2[i]) /
                               hierarchy->half_length,
                           amount, sums);
        else
            sums[0] += nearest_integer(amount);
    }
}

// Spreads a batch onto the grids. Consecutive particles are mostly neighbours, so a block of them
// touches few levels.
static void spread(const Hierarchy *hierarchy, const Batch *batch, double scale, double *nodes) {
    for (int64_t first = 0; first < batch->count; first += BLOCK) {
        const Batch block = sources_at(min(BLOCK, batch->count - first), batch->x1 + first,
                                       batch->x2 + first, batch->gamma + first);
        const Span depths = span_of(block.x2, block.count);
        const Span along = hierarchy->open ? span_of(block.x1, block.count) : (Span){0, 0};
        const Bounds bounds = {along.low, along.high, depths.low, depths.high};
        for (const Level *level = hierarchy->levels; level < hierarchy->levels + hierarchy->count;
             level++)
            if (!bounds_empty(bounds_intersect(bounds, level->band)))
                spline_spread(&level->grid, level->band, &block, scale, nodes + level->first);
        if (!bounds_contain(hierarchy->near, along.low, depths.low) ||
            along.high > hierarchy->near.high1)
            add_far_vortices(hierarchy, &block, scale, nodes + hierarchy->size);
    }
}

// Adds Σ Γ exp(k x2 - i k x1) for one row's modes. Spreading a harmonic function smooths it along
// the wall and sharpens it across; to fourth order these cancel, so nothing is deconvolved.
static void add_modes(const Hierarchy *hierarchy, const Level *level, const Fourier *fourier,
                      int64_t row, const double *nodes, double *spectrum) {
    const Range along = level->window.columns;
    const int64_t columns = level->grid.n1;
    memset(fourier->real, 0, (size_t)columns * sizeof *fourier->real);
    for (int64_t i = 0, to = cyclic(along.first, columns); i < along.count; i++) {
        fourier->real[to] += nodes[i];
        if (++to == columns) to = 0;
    }
    fourier_forward(fourier);
    const double decay = exp(2 * PI / hierarchy->period * (double)row * level->grid.h2);
    double factor = 1;
    for (int64_t m = 0; 2 * m < columns; m++) {
        spectrum[2 * m] += nearest_integer(factor * creal(fourier->modes[m]));
        spectrum[2 * m + 1] += nearest_integer(factor * cimag(fourier->modes[m]));
        factor *= decay;
    }
}

// Adds Im Σ Γ (y / MAX_NODE_DISTANCE)^j over one row's nodes.
static void add_moments(const Hierarchy *hierarchy, const Level *level, int64_t row,
                        const double *nodes, double *moments) {
    const Range along = level->window.columns;
    double sums[MOMENTS] = {0};
    for (int64_t i = 0; i < along.count; i++) {
        Complex power = nodes[i];
        if (power == 0) continue;
        const Complex y =
            complex_of((double)(along.first + i) * level->grid.h1 - hierarchy->period / 2,
                       (double)row * level->grid.h2) /
            (MAX_NODE_DISTANCE * hierarchy->half_length);
        for (int j = 0; j < MOMENTS; j++, power = times(power, y))
            sums[j] += cimag(power);
    }
    for (int j = 0; j < MOMENTS; j++)
        moments[j] += nearest_integer(sums[j]);
}

// Adds the contributions of this rank's rows to `sums`, which holds the moments and then the
// spectrum.
static void add_rows(Comm *comm, const Hierarchy *hierarchy, const SlipWorkspace *slip,
                     double *sums) {
    for (int l = 0, row_index = 0; l < hierarchy->count; l++) {
        const Level *level = &hierarchy->levels[l];
        const Window window = level->window;
        for (int64_t j = 0; j < window.rows.count; j++) {
            if (row_index++ % comm->size != comm->rank) continue;
            const double *nodes =
                (const double *)slip->nodes.data + level->first + j * window.columns.count;
            add_modes(hierarchy, level, &slip->levels[l], window.rows.first + j, nodes,
                      sums + MOMENTS);
            if (hierarchy->open) add_moments(hierarchy, level, window.rows.first + j, nodes, sums);
            comm_log_work(comm, WORK_SLIP_TRANSFORM_PER_NODE * (double)window.columns.count);
        }
    }
}

// Subtracts the artificial images' slip, Im Σ Γ [(π/P) cot(π(x-y)/P) - 1/(x-y)], from the
// polynomial in x.
static void remove_artificial_images(const Hierarchy *hierarchy, const double *moments,
                                     double *polynomial) {
    double series[COTANGENT_TERMS];
    cotangent_series(series);
    for (int n = 0; n < IMAGE_TERMS; n++) {
        const int power = 2 * n + 1;
        double term = series[n] * pow(hierarchy->half_length / hierarchy->period, power + 1);
        for (int j = 0; j <= power; term *= -MAX_NODE_DISTANCE * (double)(power - j) / (j + 1), j++)
            polynomial[power - j] -= term * moments[j];
    }
}

// Sets each panel's mean slip, from the inverse transform of the spectrum and the polynomial.
static void evaluate_on_panels(const Hierarchy *hierarchy, Panels panels, const Fourier *finest,
                               const double *spectrum, const double *polynomial, double *values) {
    // The panels' centres are offset from the nodes by half a spacing.
    const double offset = (hierarchy->period / 2 - hierarchy->half_length) / panels.width;
    const int64_t first = (int64_t)(offset + 0.25);
    const double phase = fourier_phase(1, finest->length);
    const Complex half_step = cexp(complex_of(0, phase / 2)),
                  shift_step = cexp(complex_of(0, phase * (offset - (double)first + 0.5)));
    Complex half = 1, shift = -1 / hierarchy->period;
    for (int64_t m = 0; m <= finest->length / 2; m++) {
        const double panel_mean = m ? cimag(half) / ((double)m * phase / 2) : 1;
        finest->modes[m] =
            times(complex_of(spectrum[2 * m], spectrum[2 * m + 1]), shift) * panel_mean;
        half = times(half, half_step), shift = times(shift, shift_step);
    }
    fourier_backward(finest);
    for (int64_t p = 0; p < panels.count; p++)
        values[p] = finest->real[first + p];
    for (int64_t p = 0; hierarchy->open && p < panels.count; p++) {
        const double x = (panel_centre(panels, p) - hierarchy->centre) / hierarchy->half_length;
        double smooth = 0;
        for (int j = DEGREE; j-- > 0;)
            smooth = smooth * x + polynomial[j];
        values[p] += smooth / (PI * hierarchy->half_length);
    }
}

static Status sum_levels(Comm *comm, SlipWorkspace *slip, Panels panels, double period,
                         Batches batches, double *values) {
    const Hierarchy hierarchy = hierarchy_for(panels, period);
    const int64_t length = MOMENTS + hierarchy.levels[0].grid.n1 + 2;
    double *nodes =
        buffer_reserve(&comm->error, &slip->nodes, hierarchy.size + DEGREE, sizeof *nodes);
    double *sums = buffer_reserve(&comm->error, &slip->sums, length, sizeof *sums), bound;
    for (int l = 0; l < hierarchy.count; l++)
        fourier_prepare(&slip->levels[l], hierarchy.levels[l].grid.n1, true, &comm->error);
    TRY(circulation_bound(comm, batches, &bound));

    const double scale = fixed_point_scale(8 * bound); // the row beyond the wall is amplified
    memset(nodes, 0, (size_t)(hierarchy.size + DEGREE) * sizeof *nodes);
    for (const Batch *batch = batches.batch; batch < batches.batch + batches.count; batch++) {
        if (batch->gamma) spread(&hierarchy, batch, scale, nodes);
        comm_log_work(comm, WORK_SLIP_SPREAD_PER_PARTICLE * (double)batch->count);
    }
    comm_allreduce(comm, nodes, hierarchy.size + DEGREE, MPI_DOUBLE, MPI_SUM);

    memset(sums, 0, (size_t)length * sizeof *sums);
    add_rows(comm, &hierarchy, slip, sums);
    comm_allreduce(comm, sums, length, MPI_DOUBLE, MPI_SUM);
    double *far = nodes + hierarchy.size;
    if (hierarchy.open)
        remove_artificial_images(&hierarchy, sums, far);
    else
        sums[MOMENTS] += far[0];
    evaluate_on_panels(&hierarchy, panels, &slip->levels[0], sums + MOMENTS, far, values);
    for (int64_t p = 0; p < panels.count; p++)
        values[p] /= scale;
    return OK;
}

Status slip_find(Comm *comm, SlipWorkspace *slip, Panels panels, double period, Batches batches,
                 double *values) {
    enum { MIN_COLUMNS = 4 }; // the fewest that a grid can have; fewer panels are subdivided
    if (panels.count >= MIN_COLUMNS) return sum_levels(comm, slip, panels, period, batches, values);
    if (panels.count == 0) return OK;
    double finer[MIN_COLUMNS * MIN_COLUMNS] = {0};
    TRY(sum_levels(comm, slip,
                   (Panels){panels.start, panels.width / MIN_COLUMNS, panels.count * MIN_COLUMNS},
                   period, batches, finer));
    for (int64_t p = 0; p < panels.count; p++) {
        values[p] = 0;
        for (int part = 0; part < MIN_COLUMNS; part++)
            values[p] += finer[p * MIN_COLUMNS + part] / MIN_COLUMNS;
    }
    return OK;
}

void slip_release(SlipWorkspace *slip) {
    for (int l = 0; l < MAX_SLIP_LEVELS; l++)
        fourier_release(&slip->levels[l]);
    buffer_release(&slip->nodes);
    buffer_release(&slip->sums);
}
