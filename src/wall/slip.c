// Mode k of the slip is -Σ Γ exp(k x2 - i k x1) / P. A deep vortex reaches only low modes, so
// vortices are spread onto grids that coarsen by two each time that the depth doubles.
//
// An open wall is given a period of four times the panels' length. What the false shifts add, and
// what vortices far from the panels add, are smooth there: together, one polynomial.
#include "wall/slip.h"

#include <string.h>

#include "velocity/census.h"
#include "velocity/spline.h"

// Each grid is DEPTH cells deep, and all but the finest use their lower half.
enum { DEPTH = 8, DEGREE = 16, FALSE_SHIFT_TERMS = 6, BLOCK = 256 };

typedef struct {
    Grid grid;
    Bounds band; // of the vortices that it takes
    Window window;
    int64_t first; // of its nodes
} Level;

typedef struct {
    bool open;
    double centre, half_length, period;
    Bounds near; // all the bands together
    int count;
    Level levels[MOST_SLIP_LEVELS];
    int64_t size; // of all the nodes, which DEGREE sums over the far vortices follow
} Ladder;

// A periodic ladder ends where only the mean slip is left to feel.
static Ladder ladder_for(Panels panels, double period) {
    const double half_length = panels.width * (double)panels.count / 2;
    const double centre = panels.start + half_length;
    const Bounds around = {centre - 2 * half_length, centre + 2 * half_length, -2 * half_length, 0};
    Ladder ladder = {period == 0,
                     centre,
                     half_length,
                     period > 0 ? period : 8 * half_length,
                     period > 0 ? (Bounds){-period, period, -3 * period, 0} : around,
                     .count = 0};
    const int64_t finest = panels.count * (ladder.open ? 4 : 1);
    for (Bounds band = ladder.near; !bounds_empty(band) && ladder.count < MOST_SLIP_LEVELS;
         ladder.count++) {
        const int64_t columns = more(4, ((finest - 1) >> ladder.count) + 1);
        Level *level = &ladder.levels[ladder.count];
        level->grid = (Grid){centre - ladder.period / 2,
                             0,
                             ladder.period / (double)columns,
                             ldexp(panels.width, ladder.count),
                             columns,
                             DEPTH,
                             period,
                             true};
        level->band = bounds_meet(band, (Bounds){-INFINITY, INFINITY, -DEPTH * level->grid.h2, 0});
        if (period > 0)
            level->band =
                bounds_meet(level->band, (Bounds){-0.5001 * period, 0.5001 * period, -INFINITY, 0});
        level->window = spline_window(&level->grid, level->band);
        level->first = ladder.size;
        ladder.size += window_size(level->window);
        band.high2 = nextafter(level->band.low2, -INFINITY);
    }
    return ladder;
}

// Im Γ/(x-y) = -Σ_j x^j Im Γ/y^(j+1), with lengths in units of half the panels.
static void add_far_vortex(Complex y, double amount, double *sums) {
    const Complex inverse = reciprocal(y);
    Complex power = amount * inverse;
    for (int j = 0; j < DEGREE; j++, power = times(power, inverse))
        sums[j] -= nearest_whole(cimag(power));
}

static void add_far_vortices(const Ladder *ladder, const Batch *block, double scale, double *sums) {
    for (int64_t i = 0; i < block->count; i++) {
        const double x1 = ladder->open ? block->x1[i] : 0, amount = batch_source(block, i) * scale;
        if (amount == 0 || bounds_hold(ladder->near, x1, block->x2[i])) continue;
        if (ladder->open)
            add_far_vortex(complex_of(x1 - ladder->centre, block->x2[i]) / ladder->half_length,
                           amount, sums);
        else
            sums[0] += nearest_whole(amount);
    }
}

// Particles that follow each other are mostly neighbours, so a block of them meets few levels.
static void spread(const Ladder *ladder, const Batch *batch, double scale, double *nodes) {
    for (int64_t first = 0; first < batch->count; first += BLOCK) {
        const Batch block = {fewer(BLOCK, batch->count - first),
                             batch->x1 + first,
                             batch->x2 + first,
                             batch->gamma + first,
                             NULL,
                             NULL};
        const Span depths = span_of(block.x2, block.count);
        const Span along = ladder->open ? span_of(block.x1, block.count) : (Span){0, 0};
        const Bounds bounds = {along.low, along.high, depths.low, depths.high};
        for (const Level *level = ladder->levels; level < ladder->levels + ladder->count; level++)
            if (!bounds_empty(bounds_meet(bounds, level->band)))
                spline_spread(&level->grid, level->band, &block, scale, nodes + level->first);
        if (!bounds_hold(ladder->near, along.low, depths.low) || along.high > ladder->near.high1)
            add_far_vortices(ladder, &block, scale, nodes + ladder->size);
    }
}

// Adds Σ Γ exp(k x2 - i k x1) for one level's modes. Spreading a harmonic function smooths it along
// the wall and sharpens it across; to fourth order these cancel, so nothing is deconvolved.
static void add_level(const Ladder *ladder, const Level *level, const Fourier *fourier,
                      const double *nodes, Complex *spectrum) {
    const Window window = level->window;
    const int64_t columns = level->grid.n1;
    nodes += level->first;
    for (int64_t row = window.rows.first; row < window.rows.first + window.rows.count; row++) {
        memset(fourier->real, 0, (size_t)columns * sizeof *fourier->real);
        for (int64_t i = 0, to = cyclic(window.columns.first, columns); i < window.columns.count;
             i++) {
            fourier->real[to] += *nodes++;
            if (++to == columns) to = 0;
        }
        fourier_forward(fourier);
        const double decay = exp(2 * PI / ladder->period * (double)row * level->grid.h2);
        double factor = 1;
        for (int64_t m = 0; 2 * m < columns; m++) {
            spectrum[m] += factor * fourier->modes[m];
            factor *= decay;
        }
    }
}

// Σ Γ y^j over the nodes, from the centre of the panels and in units of half their length.
static void node_moments(const Ladder *ladder, const double *nodes, Complex *moments, int count) {
    for (const Level *level = ladder->levels; level < ladder->levels + ladder->count; level++)
        for (int64_t n = 0; n < window_size(level->window); n++) {
            Complex power = nodes[level->first + n];
            if (power == 0) continue;
            const int64_t i = level->window.columns.first + n % level->window.columns.count;
            const int64_t row = level->window.rows.first + n / level->window.columns.count;
            const Complex y = complex_of((double)i * level->grid.h1 - ladder->period / 2,
                                         (double)row * level->grid.h2) /
                              ladder->half_length;
            for (int j = 0; j < count; j++, power = times(power, y))
                moments[j] += power;
        }
}

// Takes Im Σ Γ [(π/P) cot(π(x-y)/P) - 1/(x-y)] from the polynomial in x.
static void remove_false_shifts(const Ladder *ladder, const double *nodes, double *polynomial) {
    Complex moments[2 * FALSE_SHIFT_TERMS] = {0};
    double series[COTANGENT_TERMS];
    node_moments(ladder, nodes, moments, COUNT_OF(moments));
    cotangent_series(series);
    for (int n = 0; n < FALSE_SHIFT_TERMS; n++) {
        const int power = 2 * n + 1;
        double term = series[n] * pow(ladder->half_length / ladder->period, power + 1);
        for (int j = 0; j <= power; term *= -(double)(power - j) / (j + 1), j++)
            polynomial[power - j] -= term * cimag(moments[j]);
    }
}

static void read_panels(const Ladder *ladder, Panels panels, const Fourier *finest,
                        const Complex *spectrum, double *nodes, double *values) {
    // The panels' centres lie half a node on from the nodes.
    const double offset = (ladder->period / 2 - ladder->half_length) / panels.width;
    const int64_t first = (int64_t)(offset + 0.25);
    for (int64_t m = 0; m <= finest->length / 2; m++) {
        const double phase = fourier_phase(m, finest->length);
        const double panel_mean = m ? sin(phase / 2) / (phase / 2) : 1;
        finest->modes[m] =
            times(spectrum[m], cexp(complex_of(0, phase * (offset - (double)first + 0.5)))) *
            (-panel_mean / ladder->period);
    }
    fourier_backward(finest);
    double *polynomial = nodes + ladder->size;
    if (ladder->open) remove_false_shifts(ladder, nodes, polynomial);
    for (int64_t p = 0; p < panels.count; p++) {
        const double x = (panel_centre(panels, p) - ladder->centre) / ladder->half_length;
        double smooth = 0;
        for (int j = DEGREE; ladder->open && j-- > 0;)
            smooth = smooth * x + polynomial[j];
        values[p] = finest->real[first + p] + smooth / (PI * ladder->half_length);
    }
}

static Status climb_ladder(Team *team, Slip *slip, Panels panels, double period, Batches batches,
                           double *values) {
    const Ladder ladder = ladder_for(panels, period);
    const int64_t modes = ladder.levels[0].grid.n1 / 2 + 1;
    double *nodes = buffer_reserve(&team->error, &slip->nodes, ladder.size + DEGREE, sizeof *nodes);
    Complex *spectrum = buffer_reserve(&team->error, &slip->spectrum, modes, sizeof *spectrum);
    for (int l = 0; l < ladder.count; l++)
        fourier_prepare(&slip->levels[l], ladder.levels[l].grid.n1, true, &team->error);
    TRY(team_agree(team));

    const double scale = fixed_point_scale(circulation_bound(team, batches));
    memset(nodes, 0, (size_t)(ladder.size + DEGREE) * sizeof *nodes);
    for (const Batch *batch = batches.batch; batch < batches.batch + batches.count; batch++) {
        if (batch->gamma) spread(&ladder, batch, scale, nodes);
        team_book_work(team, 45 * (double)batch->count);
    }
    team_reduce(team, nodes, ladder.size + DEGREE, MPI_DOUBLE, MPI_SUM);
    team_book_work(team, 40 * (double)ladder.size);

    memset(spectrum, 0, (size_t)modes * sizeof *spectrum);
    for (int l = 0; l < ladder.count; l++)
        add_level(&ladder, &ladder.levels[l], &slip->levels[l], nodes, spectrum);
    if (!ladder.open) spectrum[0] += nodes[ladder.size];
    read_panels(&ladder, panels, &slip->levels[0], spectrum, nodes, values);
    for (int64_t p = 0; p < panels.count; p++)
        values[p] /= scale;
    return OK;
}

Status slip_find(Team *team, Slip *slip, Panels panels, double period, Batches batches,
                 double *values) {
    enum { FEWEST = 4 }; // columns of a grid
    if (panels.count >= FEWEST) return climb_ladder(team, slip, panels, period, batches, values);
    if (panels.count == 0) return OK;
    double finer[FEWEST * FEWEST] = {0};
    TRY(climb_ladder(team, slip,
                     (Panels){panels.start, panels.width / FEWEST, panels.count * FEWEST}, period,
                     batches, finer));
    for (int64_t p = 0; p < panels.count; p++) {
        values[p] = 0;
        for (int part = 0; part < FEWEST; part++)
            values[p] += finer[p * FEWEST + part] / FEWEST;
    }
    return OK;
}

void slip_release(Slip *slip) {
    for (int l = 0; l < MOST_SLIP_LEVELS; l++)
        fourier_release(&slip->levels[l]);
    buffer_release(&slip->nodes);
    buffer_release(&slip->spectrum);
}
