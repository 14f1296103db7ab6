#include "flow/interpolant.h"

#include <string.h>

enum { STENCIL = 4 };

static Bounds bounds_of_grid(const GridField *grid) {
    const double *x1 = grid->nodes[0], *x2 = grid->nodes[1];
    return (Bounds){x1[0], x1[grid->count[0] - 1], x2[0], x2[grid->count[1] - 1]};
}

// The mean of a node's neighbours that have a value; NaN if none has.
static double mean_around(const GridField *grid, int64_t node) {
    const int64_t columns = grid->count[0], column = node % columns, row = node / columns;
    double sum = 0, count = 0;
    for (int64_t j = max(row - 1, 0); j <= min(row + 1, grid->count[1] - 1); j++)
        for (int64_t i = max(column - 1, 0); i <= min(column + 1, columns - 1); i++)
            if (isfinite(grid->values[j * columns + i]))
                sum += grid->values[j * columns + i], count++;
    return count > 0 ? sum / count : NAN;
}

// The cubics reach two nodes into a solid, so the values are carried that far, and are 0 beyond.
static Status fill_solids(GridField *grid, Error *error) {
    const int64_t count = grid->count[0] * grid->count[1];
    double *filled = allocate(error, count, sizeof *filled);
    for (int layer = 0; filled && layer < STENCIL - 1; layer++) {
        for (int64_t n = 0; n < count; n++)
            filled[n] = isfinite(grid->values[n]) ? grid->values[n]
                        : layer < STENCIL - 2     ? mean_around(grid, n)
                                                  : 0;
        memcpy(grid->values, filled, (size_t)count * sizeof *filled);
    }
    free(filled);
    return error->status;
}

static Status check_values(const GridField *grid, const Domain *domain, Error *error) {
    for (int64_t i = 0; i < grid->count[0] * grid->count[1]; i++) {
        const double x1 = grid->nodes[0][i % grid->count[0]],
                     x2 = grid->nodes[1][i / grid->count[0]];
        if (!isfinite(grid->values[i]) &&
            (domain_is_half_plane(domain) || domain_distance(domain, x1, x2) > 0))
            return fail(error, BAD_INPUT, "the value at (%g, %g) is missing or not finite; fill it",
                        x1, 0 + domain_side(domain) * x2);
    }
    return OK;
}

Status grid_keep_fluid(GridField *grid, const Domain *given, Error *error) {
    const double *x2 = grid->nodes[1];
    TRY(domain_check_overlap(given, bounds_of_grid(grid), error));
    // Rows beyond the wall may be masked, and must not bend the field inside.
    while (domain_has_wall(given) && grid->count[1] > 2 &&
           x2[grid->count[1] - 1] > 1e-6 * (x2[1] - x2[0]))
        grid->count[1]--;
    Solids solids = {0};
    Domain domain = *given;
    if (domain_place_solids(&domain, &solids, error) == OK &&
        check_values(grid, &domain, error) == OK && domain_has_surfaces(&domain))
        fill_solids(grid, error);
    solids_release(&solids);
    return error->status;
}

typedef struct {
    int count;
    int64_t indices[STENCIL];
    double weights[STENCIL];
} Weights;

// The last node that is not beyond x.
static int64_t node_before(const double *nodes, int64_t count, double x) {
    int64_t low = 0;
    for (int64_t high = count; high - low > 1;) {
        const int64_t middle = low + (high - low) / 2;
        *(nodes[middle] <= x ? &low : &high) = middle;
    }
    return low;
}

// Lagrange's cubic through the nearest nodes, which repeat if there is a period.
static Weights weights_at(const double *nodes, int64_t count, double period, double x) {
    Weights result = {.count = period > 0 ? STENCIL : (int)min(STENCIL, count)};
    int64_t first = node_before(nodes, count, x) - 1;
    if (period == 0) first = max(0, min(first, count - result.count));
    double places[STENCIL];
    for (int i = 0; i < result.count; i++) {
        result.indices[i] = cyclic(first + i, count);
        const int64_t turns = (first + i - result.indices[i]) / count;
        places[i] = nodes[result.indices[i]] + period * (double)turns;
    }
    for (int i = 0; i < result.count; i++) {
        result.weights[i] = 1;
        for (int j = 0; j < result.count; j++)
            if (j != i) result.weights[i] *= (x - places[j]) / (places[i] - places[j]);
    }
    return result;
}

// Without those that repeat the first ones a period later.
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
    if (!(x2 >= grid->nodes[1][0] && x2 <= field->top)) return 0;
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

// Whether at most about one more spacing would take the nodes to `end`.
static bool all_but_reaches(const double *nodes, int64_t count, double end) {
    return end - nodes[count - 1] <= 1.01 * (nodes[count - 1] - nodes[count - 2]);
}

Field interpolant_of(const GridField *grid, const Domain *domain, const char *name,
                     Interpolant *field) {
    const double *x1 = grid->nodes[0], *x2 = grid->nodes[1];
    const double period = domain->period, wall = domain_bounds(domain).high2;
    const bool closes = period > 0 && all_but_reaches(x1, grid->count[0], x1[0] + period);
    // Cell centres stop short of the wall, where vorticity is often greatest.
    const double top = all_but_reaches(x2, grid->count[1], wall) ? wall : x2[grid->count[1] - 1];
    *field = (Interpolant){grid, period, closes ? period : 0, top};
    return (Field){
        .at = interpolate, .context = field, .steady = true, .name = name, .is_total = true};
}

Bounds interpolant_box(const Interpolant *field, const Domain *domain) {
    const Bounds box = domain_to_wall(domain, bounds_of_grid(field->grid));
    const double half = field->period / 2;
    const bool wraps = half > 0 && (field->seam_period > 0 || box.low1 < -half || box.high1 > half);
    return wraps ? domain_period_over(domain, box) : box;
}
