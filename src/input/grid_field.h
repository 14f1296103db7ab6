// Values at the nodes of a rectangular grid.
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "base/error.h"

enum { MAX_GRID_VALUES = 1 << 26 };

// Owns its arrays. A zeroed GridField is empty.
typedef struct {
    int64_t count[2]; // along x1 and x2
    double *nodes[2]; // in any spacing
    double *values;   // by (x2, x1), with x1 fastest
} GridField;

static inline int64_t grid_size(const GridField *grid) {
    return grid->count[0] * grid->count[1];
}

Status grid_allocate(GridField *grid, int64_t count1, int64_t count2, Error *error);
// On the nodes of `model`.
Status grid_allocate_like(GridField *grid, const GridField *model, Error *error);
void grid_release(GridField *grid);

// Puts both axes in rising order, and refuses axes that are in no order.
Status grid_sort_axes(GridField *grid, Error *error);

// Sets the `count` grids to NaN where `mask`, on the same nodes, is not 0; or if it `marks_valid`,
// where it is 0 or less. A mask that is 0 only where the grids are, marks the valid too.
void grid_apply_mask(const GridField *mask, bool marks_valid, GridField *grids, int count);

// Makes an arranged grid its mirror image in x2 = 0. Values that are odd in x2 change their sign.
Status grid_mirror(GridField *grid, bool is_odd, Error *error);
