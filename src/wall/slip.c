// Mode k of the slip is -Σ Γ exp(k x2 - i k x1) / P. A deep vortex reaches only low modes, so
// vortices are spread onto grids that coarsen by two each time that the depth doubles.
//
// An open wall is given a period of four times the panels' length. What the false shifts add, and
// what vortices far from the panels add, are smooth there: together, one polynomial.
#include "wall/slip.h"

#include <string.h>

#include "velocity/census.h"
#include "velocity/spline.h"

// Each grid is DEPTH cells deep, and all but the finest use their lower half. Splines need three
// more rows and columns than there are cells; one more column takes the points at the period's very
// end.
enum { DEPTH = 8, ROWS = DEPTH + 3, SPARE_COLUMNS = 4, DEGREE = 16, FALSE_SHIFT_TERMS = 6 };

typedef struct {
    int64_t columns, first; // `first` of its nodes
    double per_width, per_height;
} Level;

typedef struct {
    bool open;
    double centre, half_length, period; // x1 counts from the centre of the panels
    int count;
    Level levels[MOST_SLIP_LEVELS];
    int64_t size; // of all the nodes, which DEGREE sums over the far vortices follow
} Ladder;

static Ladder ladder_for(Panels panels, double period) {
    Ladder ladder = {.open = period == 0, .half_length = panels.width * (double)panels.count / 2};
    ladder.centre = panels.start + ladder.half_length;
    ladder.period = ladder.open ? 8 * ladder.half_length : period;
    const int64_t finest = panels.count * (ladder.open ? 4 : 1);
    for (int l = 0; l < MOST_SLIP_LEVELS && (l == 0 || (finest - 1) >> (l - 1) > 1); l++) {
        const int64_t columns = more(4, ((finest - 1) >> l) + 1);
        ladder.levels[ladder.count++] = (Level){
            columns, ladder.size, (double)columns / ladder.period, ldexp(1 / panels.width, -l)};
        ladder.size += ROWS * (columns + SPARE_COLUMNS);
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

HOT_LOOP static void spread(const Ladder *ladder, const Batch *batch, double scale, double *nodes) {
    const double per_level = 2 * ladder->levels[0].per_height / DEPTH;
    const double deepest = DEPTH * (1 - 1e-9) / ladder->levels[ladder->count - 1].per_height;
    const double far = ladder->open ? square(2 * ladder->half_length) : INFINITY;
    const double period = ladder->open ? 0 : ladder->period, centre = ladder->centre;
    const double half_period = ladder->period / 2;
    for (int64_t i = 0; i < batch->count; i++) {
        const double x1 = wrap(batch->x1[i] - centre, period), x2 = batch->x2[i];
        if (!(x2 < 0)) continue;
        const double amount = batch->gamma[i] * scale, depth = lesser(-x2, deepest);
        if (square(x1) + square(x2) > far) {
            add_far_vortex(complex_of(x1, x2) / ladder->half_length, amount, nodes + ladder->size);
            continue;
        }
        const Level *level =
            &ladder->levels[63 - __builtin_clzll((uint64_t)(int64_t)(depth * per_level) | 1)];
        const double s1 = greater(0, x1 + half_period) * level->per_width;
        const double s2 = lesser(depth * level->per_height, DEPTH - 1e-12);
        const int64_t column = (int64_t)s1, row = (int64_t)s2,
                      stride = level->columns + SPARE_COLUMNS;
        spline_deposit(s1 - (double)column, s2 - (double)row, amount, stride,
                       nodes + level->first + row * stride + column);
    }
}

// Node (i, j) of a level lies i - 1 columns from the period's start and j - 1 rows deep.
static const double *level_row(const Level *level, const double *nodes, int row) {
    return nodes + level->first + row * (level->columns + SPARE_COLUMNS);
}

// Adds Σ Γ exp(k x2 - i k x1) for one level's modes. Spreading a harmonic function smooths it along
// the wall and sharpens it across; to fourth order these cancel, so nothing is deconvolved.
static void add_level(const Ladder *ladder, int l, const Fourier *fourier, const double *nodes,
                      Complex *spectrum) {
    const Level *level = &ladder->levels[l];
    for (int row = l ? DEPTH / 2 : 0; row < ROWS; row++) {
        memset(fourier->real, 0, (size_t)level->columns * sizeof *fourier->real);
        for (int64_t i = 0, to = level->columns - 1; i < level->columns + SPARE_COLUMNS; i++) {
            fourier->real[to] += level_row(level, nodes, row)[i];
            if (++to == level->columns) to = 0;
        }
        fourier_forward(fourier);
        const double decay = exp(-2 * PI / ladder->period * (row - 1) / level->per_height);
        double factor = 1;
        for (int64_t m = 0; 2 * m < level->columns; m++) {
            spectrum[m] += factor * fourier->modes[m];
            factor *= decay;
        }
    }
}

// Σ Γ y^j over the nodes, with lengths in units of half the panels.
static void node_moments(const Ladder *ladder, const double *nodes, Complex *moments, int count) {
    for (const Level *level = ladder->levels; level < ladder->levels + ladder->count; level++)
        for (int row = 0; row < ROWS; row++)
            for (int64_t i = 0; i < level->columns + SPARE_COLUMNS; i++) {
                Complex power = level_row(level, nodes, row)[i];
                if (power == 0) continue;
                const Complex y =
                    complex_of((double)(i - 1) / level->per_width - ladder->period / 2,
                               (1 - row) / level->per_height) /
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
    const int64_t modes = ladder.levels[0].columns / 2 + 1;
    double *nodes = buffer_reserve(&team->error, &slip->nodes, ladder.size + DEGREE, sizeof *nodes);
    Complex *spectrum = buffer_reserve(&team->error, &slip->spectrum, modes, sizeof *spectrum);
    for (int l = 0; l < ladder.count; l++)
        fourier_prepare(&slip->levels[l], ladder.levels[l].columns, true, &team->error);
    TRY(team_agree(team));

    const double scale = fixed_point_scale(circulation_bound(team, batches));
    memset(nodes, 0, (size_t)(ladder.size + DEGREE) * sizeof *nodes);
    for (const Batch *batch = batches.batch; batch < batches.batch + batches.count; batch++) {
        if (batch->gamma) spread(&ladder, batch, scale, nodes);
        team_book_work(team, 60 * (double)batch->count);
    }
    team_reduce(team, nodes, ladder.size + DEGREE, MPI_DOUBLE, MPI_SUM);
    team_book_work(team, 40 * (double)ladder.size);

    memset(spectrum, 0, (size_t)modes * sizeof *spectrum);
    for (int l = 0; l < ladder.count; l++)
        add_level(&ladder, l, &slip->levels[l], nodes, spectrum);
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
    double finer[FEWEST * FEWEST];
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
