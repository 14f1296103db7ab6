#include "flow/grid_field.h"

#include "base/memory.h"
#include "base/numeric.h"

enum { STENCIL = 4 };

Status grid_allocate(GridField *grid, int64_t count1, int64_t count2, Error *error) {
    if (count1 < 2 || count2 < 2 || count1 > MOST_GRID_VALUES / count2)
        return fail(error, BAD_INPUT,
                    "a grid of %lld by %lld points; it needs at least 2 each way, and at most %d "
                    "in all",
                    (long long)count1, (long long)count2, MOST_GRID_VALUES);
    *grid = (GridField){.count = {count1, count2}};
    for (int axis = 0; axis < 2; axis++)
        grid->nodes[axis] = allocate(error, grid->count[axis], sizeof(double));
    grid->values = allocate(error, count1 * count2, sizeof(double));
    return error->status;
}

void grid_release(GridField *grid) {
    free(grid->nodes[0]);
    free(grid->nodes[1]);
    free(grid->values);
    *grid = (GridField){0};
}

static void reverse(double *values, int64_t count, int64_t stride) {
    for (int64_t low = 0, high = (count - 1) * stride; low < high; low += stride, high -= stride) {
        const double kept = values[low];
        values[low] = values[high];
        values[high] = kept;
    }
}

static Status arrange_axis(GridField *grid, int axis, Error *error) {
    const int64_t count = grid->count[axis], strides[2] = {1, grid->count[0]};
    double *nodes = grid->nodes[axis];
    if (nodes[0] > nodes[1]) {
        reverse(nodes, count, 1);
        for (int64_t line = 0; line < grid->count[!axis]; line++)
            reverse(grid->values + line * strides[!axis], count, strides[axis]);
    }
    for (int64_t i = 1; i < count; i++)
        if (!(nodes[i] > nodes[i - 1]) || !isfinite(nodes[i] - nodes[0]))
            return fail(error, BAD_INPUT,
                        "the coordinates x%d must rise or fall steadily, but %g is next to %g",
                        axis + 1, nodes[i - 1], nodes[i]);
    return OK;
}

Status grid_arrange(GridField *grid, Error *error) {
    TRY(arrange_axis(grid, 0, error));
    TRY(arrange_axis(grid, 1, error));
    const double *x1 = grid->nodes[0], *x2 = grid->nodes[1];
    if (x2[0] >= 0)
        return fail(error, BAD_INPUT,
                    "x2 runs from %g to %g, but the fluid is in x2 < 0; mirror the field", x2[0],
                    x2[grid->count[1] - 1]);
    // Rows beyond the wall may be masked, and must not bend the field inside.
    while (grid->count[1] > 2 && x2[grid->count[1] - 1] > 1e-6 * (x2[1] - x2[0]))
        grid->count[1]--;
    for (int64_t i = 0; i < grid->count[0] * grid->count[1]; i++)
        if (!isfinite(grid->values[i]))
            return fail(error, BAD_INPUT, "the value at (%g, %g) is missing or not finite; fill it",
                        x1[i % grid->count[0]], x2[i / grid->count[0]]);
    return OK;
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
    Weights result = {.count = period > 0 ? STENCIL : (int)fewer(STENCIL, count)};
    int64_t first = node_before(nodes, count, x) - 1;
    if (period == 0) first = more(0, fewer(first, count - result.count));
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
static int64_t distinct_columns(const GridField *grid) {
    const double *x1 = grid->nodes[0];
    if (grid->period == 0) return grid->count[0];
    return node_before(x1, grid->count[0], x1[0] + grid->period - 0.01 * (x1[1] - x1[0])) + 1;
}

static double interpolate(double x1, double x2, double t, void *context) {
    (void)t;
    const GridField *grid = context;
    const double left = grid->nodes[0][0], right = grid->nodes[0][grid->count[0] - 1];
    if (grid->shift > 0) x1 -= grid->shift * floor((x1 - left) / grid->shift);
    if (grid->period == 0 && !(x1 >= left && x1 <= right)) return 0;
    if (!(x2 >= grid->nodes[1][0] && x2 <= grid->top)) return 0;
    const Weights along = weights_at(grid->nodes[0], distinct_columns(grid), grid->period, x1);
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

Field grid_interpolant(GridField *grid, double period, const char *name) {
    const double *x1 = grid->nodes[0], *x2 = grid->nodes[1];
    grid->shift = period;
    grid->period = period > 0 && all_but_reaches(x1, grid->count[0], x1[0] + period) ? period : 0;
    // Cell centres stop short of the wall, where vorticity is often greatest.
    grid->top = all_but_reaches(x2, grid->count[1], 0) ? 0 : x2[grid->count[1] - 1];
    return (Field){interpolate, grid, true, name};
}

Box grid_box(const GridField *grid) {
    const Box box = {grid->nodes[0][0], grid->nodes[0][grid->count[0] - 1], -grid->nodes[1][0]};
    const double half = grid->shift / 2;
    const bool wraps = half > 0 && (grid->period > 0 || box.x1min < -half || box.x1max > half);
    return wraps ? (Box){-half, half, box.depth} : box;
}
