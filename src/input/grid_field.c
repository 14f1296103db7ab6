#include "input/grid_field.h"

#include <string.h>

#include "base/memory.h"
#include "base/numeric.h"

Status grid_allocate(GridField *grid, int64_t count1, int64_t count2, Error *error) {
    if (count1 < 2 || count2 < 2 || count1 > MAX_GRID_VALUES / count2)
        return fail(error, BAD_INPUT,
                    "a grid of %lld by %lld points; it needs at least 2 each way, and at most %d "
                    "in all",
                    (long long)count1, (long long)count2, MAX_GRID_VALUES);
    *grid = (GridField){.count = {count1, count2}};
    for (int axis = 0; axis < 2; axis++)
        grid->nodes[axis] = allocate(error, grid->count[axis], sizeof(double));
    grid->values = allocate(error, count1 * count2, sizeof(double));
    return error->status;
}

Status grid_allocate_like(GridField *grid, const GridField *model, Error *error) {
    TRY(grid_allocate(grid, model->count[0], model->count[1], error));
    for (int axis = 0; axis < 2; axis++)
        memcpy(grid->nodes[axis], model->nodes[axis], (size_t)model->count[axis] * sizeof(double));
    return OK;
}

void grid_release(GridField *grid) {
    free(grid->nodes[0]);
    free(grid->nodes[1]);
    free(grid->values);
    *grid = (GridField){0};
}

static void reverse(double *values, int64_t count, int64_t stride) {
    for (int64_t low = 0, high = (count - 1) * stride; low < high; low += stride, high -= stride) {
        const double swapped = values[low];
        values[low] = values[high];
        values[high] = swapped;
    }
}

static Status sort_axis(GridField *grid, int axis, Error *error) {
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

Status grid_sort_axes(GridField *grid, Error *error) {
    TRY(sort_axis(grid, 0, error));
    return sort_axis(grid, 1, error);
}

void grid_apply_mask(const GridField *mask, bool marks_valid, GridField *grids, int count) {
    bool has_values[2] = {false}; // whether a value is nonzero where the mask is 0, and elsewhere
    for (int64_t node = 0; node < grid_size(mask); node++)
        for (int c = 0; c < count; c++)
            has_values[mask->values[node] != 0] |= fabs(grids[c].values[node]) > 0;
    marks_valid |= !has_values[false] && has_values[true];
    for (int64_t node = 0; node < grid_size(mask); node++)
        for (int c = 0; c < count; c++)
            if (marks_valid ? !(mask->values[node] > 0) : mask->values[node] != 0)
                grids[c].values[node] = NAN;
}

Status grid_mirror(GridField *grid, bool is_odd, Error *error) {
    for (int64_t j = 0; j < grid->count[1]; j++)
        grid->nodes[1][j] = 0 - grid->nodes[1][j];
    for (int64_t i = 0; is_odd && i < grid_size(grid); i++)
        grid->values[i] = 0 - grid->values[i];
    return sort_axis(grid, 1, error);
}
