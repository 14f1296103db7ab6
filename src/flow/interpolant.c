#include "flow/interpolant.h"

enum { STENCIL = 4 };

Bounds grid_bounds(const GridField *grid) {
    const double *x1 = grid->nodes[0], *x2 = grid->nodes[1];
    return (Bounds){x1[0], x1[grid->count[0] - 1], x2[0], x2[grid->count[1] - 1]};
}

typedef struct {
    int count;
    int64_t indices[STENCIL];
    double weights[STENCIL];
} Weights;

// Returns the index of the last node at or before x, by bisection.
static int64_t node_before(const double *nodes, int64_t count, double x) {
    int64_t low = 0;
    for (int64_t high = count; high - low > 1;) {
        const int64_t middle = low + (high - low) / 2;
        *(nodes[middle] <= x ? &low : &high) = middle;
    }
    return low;
}

// The weights of cubic Lagrange interpolation on the nearest nodes, which wrap if there is a
// period.
static Weights weights_at(const double *nodes, int64_t count, double period, double x) {
    Weights result = {.count = period > 0 ? STENCIL : (int)min(STENCIL, count)};
    int64_t first = node_before(nodes, count, x) - 1;
    if (period == 0) first = max(0, min(first, count - result.count));
    double positions[STENCIL];
    for (int i = 0; i < result.count; i++) {
        result.indices[i] = cyclic(first + i, count);
        const int64_t periods = (first + i - result.indices[i]) / count;
        positions[i] = nodes[result.indices[i]] + period * (double)periods;
    }
    for (int i = 0; i < result.count; i++) {
        result.weights[i] = 1;
        for (int j = 0; j < result.count; j++)
            if (j != i) result.weights[i] *= (x - positions[j]) / (positions[i] - positions[j]);
    }
    return result;
}

// The number of columns, without those that repeat the first ones a period later.
static int64_t distinct_columns(const Interpolant *field) {
    const GridField *grid = field->grid;
    const double *x1 = grid->nodes[0];
    if (field->seam_period == 0) return grid->count[0];
    return node_before(x1, grid->count[0], x1[0] + field->seam_period - 0.01 * (x1[1] - x1[0])) + 1;
}

static double interpolate(double x1, double x2, double t, void *context) {
    (void)t;
    const Interpolant *field = context;
    const GridField *grid = field->grid;
    const double left = grid->nodes[0][0], right = grid->nodes[0][grid->count[0] - 1];
    if (field->period > 0) x1 -= field->period * floor((x1 - left) / field->period);
    if (field->seam_period == 0 && !(x1 >= left && x1 <= right)) return 0;
    if (!(x2 >= field->bottom && x2 <= field->top)) return 0;
    const Weights along =
        weights_at(grid->nodes[0], distinct_columns(field), field->seam_period, x1);
    const Weights across = weights_at(grid->nodes[1], grid->count[1], 0, x2);
    double sum = 0;
    for (int j = 0; j < across.count; j++)
        for (int i = 0; i < along.count; i++)
            sum += across.weights[j] * along.weights[i] *
                   grid->values[across.indices[j] * grid->count[0] + along.indices[i]];
    return sum;
}

// Whether the last node is within about one spacing of `end`.
static bool nearly_reaches(const double *nodes, int64_t count, double end) {
    return end - nodes[count - 1] <= 1.01 * (nodes[count - 1] - nodes[count - 2]);
}

Field interpolant_of(const GridField *grid, const Domain *domain, const char *name,
                     Interpolant *field) {
    const double *x1 = grid->nodes[0], *x2 = grid->nodes[1];
    const double period = domain->period, wall = domain_bounds(domain).high2;
    const bool closes = period > 0 && nearly_reaches(x1, grid->count[0], x1[0] + period);
    // Cell centres stop short of the wall, where vorticity is often greatest.
    const double top = nearly_reaches(x2, grid->count[1], wall) ? wall : x2[grid->count[1] - 1];
    const double second_wall = domain->channel > 0 ? -domain->channel * (1 + 1e-9) : -INFINITY;
    const double bottom = x2[0] - second_wall <= 1.01 * (x2[1] - x2[0]) ? second_wall : x2[0];
    *field = (Interpolant){grid, period, closes ? period : 0, bottom, top};
    return (Field){
        .at = interpolate, .context = field, .steady = true, .name = name, .is_total = true};
}

Bounds interpolant_box(const Interpolant *field, const Domain *domain) {
    Bounds box = domain_to_wall(domain, grid_bounds(field->grid));
    box.low2 = field->bottom;
    const double half = field->period / 2;
    const bool wraps = half > 0 && (field->seam_period > 0 || box.low1 < -half || box.high1 > half);
    return wraps ? domain_period_over(domain, box) : box;
}
