#include "flow/missing_values.h"

#include <string.h>

enum { SOLID_LAYERS = 2 };

// The signed distance from a node to the boundary, in units of the local grid spacing.
static double spacings_from_solid(const GridField *grid, int64_t node, const Domain *domain) {
    const int64_t at[2] = {node % grid->count[0], node / grid->count[0]};
    double spacing = 0;
    for (int axis = 0; axis < 2; axis++) {
        const double *near = grid->nodes[axis] + max(at[axis], 1);
        spacing = max(spacing, near[0] - near[-1]);
    }
    return domain_distance(domain, grid->nodes[0][at[0]], grid->nodes[1][at[1]]) / spacing;
}

bool node_is_in_fluid(const GridField *grid, int64_t node, const Domain *domain) {
    return spacings_from_solid(grid, node, domain) > -1e-6;
}

// Returns the neighbour on one of a node's four sides, or -1 if that is beyond the grid.
static int64_t neighbour_of(const GridField *grid, int64_t node, int side, double *distance) {
    const int axis = side / 2;
    const int64_t stride = axis == 0 ? 1 : grid->count[0], direction = side % 2 ? 1 : -1;
    const int64_t at = node / stride % grid->count[axis];
    if (at + direction < 0 || at + direction >= grid->count[axis]) return -1;
    *distance = fabs(grid->nodes[axis][at + direction] - grid->nodes[axis][at]);
    return node + direction * stride;
}

// The value that satisfies the discrete Laplace equation, given the neighbours that have a value.
static double harmonic_value(const GridField *grid, int64_t node) {
    double sum = 0, total = 0, distance;
    for (int side = 0; side < 4; side++) {
        const int64_t other = neighbour_of(grid, node, side, &distance);
        if (other < 0 || !isfinite(grid->values[other])) continue;
        sum += grid->values[other] / square(distance);
        total += 1 / square(distance);
    }
    return total > 0 ? sum / total : NAN;
}

// Gives the missing nodes a first guess, breadth first from the known ones, and lists them in that
// order. Returns how many it reached.
static int64_t fill_inwards(GridField *grid, bool *is_missing, int64_t *order) {
    int64_t count = 0;
    for (int64_t node = 0; node < grid_size(grid); node++)
        if (is_missing[node] && isfinite(harmonic_value(grid, node)))
            order[count++] = node, is_missing[node] = false;
    for (int64_t i = 0; i < count; i++) {
        grid->values[order[i]] = harmonic_value(grid, order[i]);
        for (int side = 0; side < 4; side++) {
            const int64_t other = neighbour_of(grid, order[i], side, &(double){0});
            if (other >= 0 && is_missing[other]) order[count++] = other, is_missing[other] = false;
        }
    }
    return count;
}

// Solves Laplace's equation on the missing nodes by successive over-relaxation.
static Status fill_harmonically(GridField *grid, bool *is_missing, int64_t missing, Error *error) {
    int64_t *order = allocate(error, missing, sizeof *order);
    if (!order) return error->status;
    const int64_t count = fill_inwards(grid, is_missing, order);
    for (int64_t sweep = 0; sweep < min(500, 50000000 / missing); sweep++)
        for (const int64_t *node = order; node < order + count; node++)
            grid->values[*node] += 1.7 * (harmonic_value(grid, *node) - grid->values[*node]);
    free(order);
    if (count > 0) return OK;
    return fail(error, BAD_INPUT,
                "its values in the fluid are all missing or masked; check the mask");
}

Status missing_values_fill_fluid(GridField *grid, const Domain *domain, Warnings *warnings,
                                 Error *error) {
    bool *is_missing = allocate(error, grid_size(grid), sizeof *is_missing);
    if (!is_missing) return error->status;
    int64_t missing = 0, reported = 0, first = 0;
    for (int64_t node = 0; node < grid_size(grid); node++) {
        if (isfinite(grid->values[node]) || !node_is_in_fluid(grid, node, domain)) continue;
        is_missing[node] = true, missing++;
        // Measurements often fail beside a surface, so those nodes draw no warning.
        if (spacings_from_solid(grid, node, domain) > 1 && reported++ == 0) first = node;
    }
    if (reported > 0 && warnings)
        warnings_add(
            warnings,
            "%lld of its %lld points are missing or masked in the fluid, the first at (%g, "
            "%g), and were filled in from those around; give -body if they are a solid",
            (long long)reported, (long long)grid_size(grid), grid->nodes[0][first % grid->count[0]],
            0 + domain_side(domain) * grid->nodes[1][first / grid->count[0]]);
    if (missing > 0) fill_harmonically(grid, is_missing, missing, error);
    free(is_missing);
    return error->status;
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

// Extrapolates to a node by the Lagrange polynomial through the next three nodes on one side, or
// the next two. Returns how many it used, or 0 if there are fewer with a value.
static int extrapolate_from(const GridField *grid, int64_t node, int side, double *value) {
    enum { MAX_POINTS = 3 };
    double distances[MAX_POINTS], values[MAX_POINTS], spacing, distance = 0;
    int count = 0;
    while (count < MAX_POINTS && (node = neighbour_of(grid, node, side, &spacing)) >= 0 &&
           isfinite(grid->values[node]))
        distances[count] = distance += spacing, values[count++] = grid->values[node];
    *value = 0;
    for (int i = 0; i < count; i++) {
        for (int j = 0; j < count; j++)
            if (j != i) values[i] *= distances[j] / (distances[j] - distances[i]);
        *value += values[i];
    }
    return count > 1 ? count : 0;
}

// The mean of the extrapolations of highest order from a node's four sides; NaN if there is none.
static double extrapolated_value(const GridField *grid, int64_t node) {
    double sum = 0, value;
    int most = 1, sides = 0;
    for (int side = 0; side < 4; side++) {
        const int points = extrapolate_from(grid, node, side, &value);
        if (points > most) most = points, sum = 0, sides = 0;
        if (points == most) sum += value, sides++;
    }
    return sides > 0 ? sum / sides : NAN;
}

Status missing_values_fill_solids(GridField *grid, bool keeps_slopes, Error *error) {
    const int64_t count = grid_size(grid);
    int64_t finite = 0;
    while (finite < count && isfinite(grid->values[finite]))
        finite++;
    if (finite == count) return OK;
    double *filled = allocate(error, count, sizeof *filled);
    // Polynomials reach only along the axes, so a diagonal neighbour takes them two layers.
    const int by_polynomials = keeps_slopes ? 2 * SOLID_LAYERS : 0,
              layers = by_polynomials + SOLID_LAYERS;
    for (int layer = 0; filled && layer <= layers; layer++) {
        for (int64_t n = 0; n < count; n++)
            filled[n] = isfinite(grid->values[n]) ? grid->values[n]
                        : layer < by_polynomials  ? extrapolated_value(grid, n)
                        : layer < layers          ? mean_around(grid, n)
                                                  : 0;
        memcpy(grid->values, filled, (size_t)count * sizeof *filled);
    }
    free(filled);
    return error->status;
}
