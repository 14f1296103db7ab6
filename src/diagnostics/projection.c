#include "diagnostics/projection.h"

#include <string.h>

#include "base/cost_model.h"
#include "base/exact_sum.h"
#include "diagnostics/spline_matrices.h"

// The fit's tails halve with each node, so a margin of this many nodes contains them.
enum { MARGIN = 8 };

static bool is_open(ProjectionSetup setup) {
    return setup.period == 0 || setup.is_local;
}

// The grid's length along x1. An open wall gets an artificial period that is long beside the
// vorticity's extent.
static double length_along(ProjectionSetup setup) {
    if (!is_open(setup)) return setup.period;
    if (setup.has_no_wall)
        return bounds_width(setup.all) + 4 * MARGIN * setup.h1 +
               (setup.far > 0 ? 1.5 * bounds_width(setup.all) + 4 * bounds_height(setup.all) : 0);
    return 1.5 * bounds_width(setup.all) + 6 * bounds_height(setup.all) + 4 * MARGIN * setup.h1;
}

double projection_nodes(ProjectionSetup setup) {
    return length_along(setup) / setup.h1 * (bounds_height(setup.all) / setup.h2 + 2 * MARGIN);
}

// The domain runs from row 1 to row n2 - 3, which is the wall or lies clear of the particles. The
// last row is reached only from points on that edge, with zero weight.
static Grid grid_for(ProjectionSetup setup) {
    Grid grid = {.h1 = setup.h1, .h2 = setup.h2, .period = setup.period, .wraps = true};
    grid.n1 = next_fast_length((int64_t)ceil(length_along(setup) / setup.h1 - 1e-9));
    if (!is_open(setup)) grid.h1 = setup.period / (double)grid.n1;
    grid.x1 =
        !is_open(setup) ? -setup.period / 2 : grid.h1 * (floor(setup.all.low1 / grid.h1) - MARGIN);
    const double top =
        min(setup.has_no_wall ? INFINITY : 0, ceil(setup.all.high2 / grid.h2) + MARGIN);
    const double bottom = floor(setup.all.low2 / grid.h2) - MARGIN;
    grid.n2 = (int64_t)(top - bottom) + 4;
    grid.x2 = (bottom - 1) * grid.h2;
    return grid;
}

static Bounds domain_of(const Grid *grid) {
    const double length = (double)grid->n1 * grid->h1;
    return (Bounds){grid->x1, grid->x1 + length, grid->x2 + 1.001 * grid->h2,
                    grid->x2 + (double)(grid->n2 - 3) * grid->h2};
}

Status projection_begin(Comm *comm, Projection *projection, ProjectionSetup setup) {
    const Grid *grid = &projection->grid;
    projection->grid = grid_for(setup);
    projection->bounds = setup.all;
    projection->is_open = is_open(setup);
    projection->has_no_wall = setup.has_no_wall;
    projection->far = setup.far;
    projection->mine = bounds_intersect(setup.mine, setup.all);
    projection->scale = fixed_point_scale(setup.circulation_bound);
    const WindowDescriptor window =
        window_descriptor(spline_window(grid, projection->mine), FOR_SOURCES);
    Error *error = &comm->error;
    buffer_reserve(error, &projection->slab, slab_size(comm, grid), 2 * sizeof(double));
    buffer_reserve(error, &projection->columns, 4 * grid->n2, sizeof(BandRow));
    buffer_reserve(error, &projection->mode, grid->n2, sizeof(Complex));
    transpose_prepare(comm, &projection->transpose, slab_owners(comm, grid), grid->n1,
                      2 * grid->n2);
    TRY(slabs_set_windows(comm, &projection->slabs, grid, &window, 1));
    projection->nodes = projection->slabs.nodes[0];
    return OK;
}

void projection_end(Comm *comm, Projection *projection) {
    const Grid *grid = &projection->grid;
    slabs_add(comm, &projection->slabs, projection->slab.data);
    projection->modes = transpose_forward(
        comm, &projection->transpose, (RowLayout){grid->n2, grid->n1, 1}, projection->slab.data);
}

// Working memory for the wall-normal solve of one Fourier mode.
typedef struct {
    int64_t size;
    BandRow *mass, *stiffness, *factors, *mass_factors;
    Complex *values;
} Column1D;

static Column1D prepare_column(Comm *comm, const Projection *projection) {
    const int64_t size = projection->grid.n2 - 1,
                  modes = transpose_modes(comm, &projection->transpose).count;
    BandRow *rows = projection->columns.data;
    const Column1D column = {
        size, rows, rows + size, rows + 2 * size, rows + 3 * size, projection->mode.data};
    if (modes == 0) return column;
    spline_matrices(size, projection->grid.h2, column.mass, column.stiffness);
    memcpy(column.mass_factors, column.mass, (size_t)size * sizeof *rows);
    band_factor(column.mass_factors, size);
    comm_log_work(comm, WORK_PROJECTION_SOLVE_PER_MODE * (double)(size * modes));
    return column;
}

static void load_mode(const Projection *projection, Range modes, int64_t m,
                      const Column1D *column) {
    for (int64_t j = 0; j < column->size; j++)
        column->values[j] = projection->modes[j * modes.count + m] * (1 / projection->scale);
}

// Factors K for one mode, the operator -ψ'' + k²ψ. ψ decays below the domain, and is 0 at the wall
// above it. With no wall it decays above too, except for the mean mode, which gets an artificial
// wall one spacing away.
static void factor_laplacian(const Projection *projection, double k_squared,
                             const Column1D *column) {
    const Grid *grid = &projection->grid;
    for (int64_t j = 0; j < column->size; j++)
        for (int d = 0; d < BAND; d++)
            column->factors[j].at[d] =
                column->stiffness[j].at[d] + k_squared * column->mass[j].at[d];
    const double k = sqrt(k_squared), gap = projection->has_no_wall
                                                ? (k > 0 ? INFINITY : grid->h2)
                                                : max(-domain_of(grid).high2, 1e-7 * grid->h2);
    band_add_end(column->factors, 0, k);
    band_add_end(column->factors, column->size - 3, k > 0 ? k / tanh(k * gap) : 1 / gap);
    band_factor(column->factors, column->size);
}

// The energy that the artificial period adds on an open wall, from the impulse ∫ω x2. It is exact
// for one vortex, and the leading term in general.
static double energy_of_artificial_period(const Projection *projection, double circulation,
                                          double impulse) {
    const double period = (double)projection->grid.n1 * projection->grid.h1;
    const double centre = circulation != 0 ? impulse / circulation : 0;
    const double a =
        -2 * PI * clamp(centre, projection->bounds.low2, projection->bounds.high2) / period;
    const double shape = a < 1e-3 ? 1. / 6 : (a + log(-expm1(-2 * a) / (2 * a))) / square(a);
    return PI * square(impulse / period) * shape;
}

// The correction to the energy that removes the artificial wall, and to leading order an artificial
// period.
static double energy_without_wall(const Projection *projection, const Integrals *integrals) {
    const Grid *grid = &projection->grid;
    const double period = (double)grid->n1 * grid->h1, circulation = integrals->circulation;
    const double depth =
        domain_of(grid).high2 + grid->h2 - cimag(bounds_centre(projection->bounds));
    const double of_wall =
        circulation * (circulation * depth - integrals->moments[1]) / (2 * period);
    if (!projection->is_open) return square(circulation) * projection->far / (4 * period) - of_wall;
    return square(circulation) / (4 * PI) * log(2 * PI * projection->far / period) - of_wall +
           PI / 12 * (square(integrals->moments[0]) - square(integrals->moments[1])) /
               square(period);
}

// Adds one mode's contribution to ∫x ω about the centre. Along x1 it comes from the Fourier
// transform of a sawtooth.
static void add_moments(const Projection *projection, int64_t mode, const Column1D *column,
                        double moments[2]) {
    const Grid *grid = &projection->grid;
    const Complex middle = bounds_centre(projection->bounds);
    Complex sum = 0;
    for (int64_t j = 0; j < column->size; j++) {
        sum += column->values[j];
        if (mode == 0)
            moments[1] +=
                creal(column->values[j]) * (grid->x2 + (double)j * grid->h2 - cimag(middle));
    }
    moments[0] =
        mode == 0 ? creal(sum) * (grid->x1 + (double)(grid->n1 - 1) / 2 * grid->h1 - creal(middle))
                  : (2 * mode == grid->n1 ? 1 : 2) * grid->h1 *
                        creal(sum / (cexp(complex_of(0, fourier_phase(mode, grid->n1))) - 1));
}

static Integrals integrals_of_mode(const Projection *projection, Range modes, int64_t m,
                                   const Column1D *column) {
    const Grid *grid = &projection->grid;
    const int64_t mode = modes.first + m;
    const FourierSymbols along = spline_symbols(fourier_phase(mode, grid->n1), grid->h1);
    const double weight =
        (mode == 0 || 2 * mode == grid->n1 ? 0.5 : 1) / ((double)grid->n1 * along.mass);
    Integrals integrals = {0};
    double impulse = 0;
    load_mode(projection, modes, m, column);
    for (int64_t j = 0; mode == 0 && j < column->size; j++) {
        integrals.circulation += creal(column->values[j]);
        impulse += creal(column->values[j]) * (grid->x2 + (double)j * grid->h2);
    }
    if (projection->has_no_wall) add_moments(projection, mode, column, integrals.moments);
    integrals.enstrophy =
        weight * band_inverse_form(column->mass_factors, column->size, column->values);
    if (projection->has_no_wall && projection->far == 0) return integrals;
    load_mode(projection, modes, m, column);
    factor_laplacian(projection, mode ? along.stiffness / along.mass : 0, column);
    integrals.energy = weight * band_inverse_form(column->factors, column->size, column->values);
    integrals.wavy_energy = mode ? integrals.energy : 0;
    integrals.stretching = integrals.wavy_energy * along.stiffness / along.mass;
    if (mode == 0 && projection->is_open && !projection->has_no_wall)
        integrals.energy -= energy_of_artificial_period(projection, integrals.circulation, impulse);
    return integrals;
}

Integrals projection_integrals(Comm *comm, Projection *projection) {
    enum { COUNT = sizeof(Integrals) / sizeof(double) };
    const Range modes = transpose_modes(comm, &projection->transpose);
    const Column1D column = prepare_column(comm, projection);
    ExactSum sums[COUNT] = {0};
    union {
        Integrals integrals;
        double values[COUNT];
    } each;
    for (int64_t m = 0; m < modes.count; m++) {
        each.integrals = integrals_of_mode(projection, modes, m, &column);
        for (int i = 0; i < COUNT; i++)
            exact_add(&sums[i], each.values[i]);
    }
    exact_allreduce(comm, sums, COUNT);
    for (int i = 0; i < COUNT; i++)
        each.values[i] = exact_value(sums[i]);
    if (projection->has_no_wall && projection->far > 0)
        each.integrals.energy += energy_without_wall(projection, &each.integrals);
    return each.integrals;
}

// Leaves the fit's coefficients in the slab, as the first of two values at each node.
static void solve_fit(Comm *comm, Projection *projection, bool is_lumped, Range modes) {
    const Grid *grid = &projection->grid;
    const Column1D column = prepare_column(comm, projection);
    if (is_lumped && modes.count > 0) {
        memcpy(column.mass_factors, column.mass, (size_t)column.size * sizeof(BandRow));
        band_lump(column.mass_factors, column.size);
        band_factor(column.mass_factors, column.size);
    }
    Complex *solution = projection->solution.data;
    memset(solution, 0, (size_t)(2 * grid->n2 * modes.count) * sizeof *solution);
    for (int64_t m = 0; m < modes.count; m++) {
        const FourierSymbols along =
            spline_symbols(is_lumped ? 0 : fourier_phase(modes.first + m, grid->n1), grid->h1);
        load_mode(projection, modes, m, &column);
        band_solve(column.mass_factors, column.size, column.values);
        for (int64_t j = 0; j < column.size; j++)
            solution[2 * j * modes.count + m] = column.values[j] / ((double)grid->n1 * along.mass);
    }
    transpose_backward(comm, &projection->transpose, (RowLayout){grid->n2, grid->n1, 2}, solution,
                       projection->slab.data);
}

Status projection_sample(Comm *comm, Projection *projection, bool is_lumped, const Batch *points) {
    const Grid *grid = &projection->grid;
    const Range modes = transpose_modes(comm, &projection->transpose);
    const Span rows = span_of(points->x2, points->count);
    Bounds bounds = domain_of(grid);
    bounds.high2 += 1e-9 * grid->h2;
    bounds = bounds_intersect(bounds_expand(bounds, 1e-9 * grid->h1, 0),
                              (Bounds){-INFINITY, INFINITY, rows.low, rows.high});
    const WindowDescriptor window = window_descriptor(spline_window(grid, bounds), FOR_TARGETS);
    buffer_reserve(&comm->error, &projection->solution, 2 * grid->n2 * modes.count,
                   sizeof(Complex));
    TRY(slabs_set_windows(comm, &projection->slabs, grid, &window, 1));
    solve_fit(comm, projection, is_lumped, modes);
    slabs_fetch_pairs(comm, &projection->slabs, projection->slab.data);
    spline_interpolate(grid, bounds, projection->slabs.nodes[0], points);
    return OK;
}

void projection_release(Projection *projection) {
    slabs_release(&projection->slabs);
    transpose_release(&projection->transpose);
    buffer_release(&projection->slab);
    buffer_release(&projection->columns);
    buffer_release(&projection->mode);
    buffer_release(&projection->solution);
}
