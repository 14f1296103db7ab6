// A scalar field stored at the nodes of a rectilinear (tensor-product) grid.
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "base/error.h"

enum { MAX_GRID_VALUES = 1 << 26 };

// A GridField owns its arrays, and is empty when zeroed.
typedef struct {
    int64_t count[2]; // the number of nodes along x1 and x2
    double *nodes[2]; // the nodes' coordinates, which need not be evenly spaced
    double *values;   // indexed by (x2, x1), with x1 varying fastest
} GridField;

static inline int64_t grid_size(const GridField *grid) {
    return grid->count[0] * grid->count[1];
}

// Allocates zeroed arrays. Refuses fewer than 2 nodes along an axis, or more than MAX_GRID_VALUES
// in all. The caller releases the grid, on failure too.
Status grid_allocate(GridField *grid, int64_t count1, int64_t count2, Error *error);
// Allocates zeroed values on a copy of the nodes of `model`.
Status grid_allocate_like(GridField *grid, const GridField *model, Error *error);
void grid_release(GridField *grid);

// Reverses any descending axis, with its values. Refuses an axis that is not strictly monotonic.
Status grid_sort_axes(GridField *grid, Error *error);

// Sets the masked nodes of `count` grids to NaN. `mask` has the same nodes, and masks those where
// it is not 0 or, if it `marks_valid` nodes, those where it is not positive. It is also taken to
// mark valid nodes if the grids have nonzero values only where it is nonzero.
void grid_apply_mask(const GridField *mask, bool marks_valid, GridField *grids, int count);

// Reflects a grid with ascending axes in the line x2 = 0. If `is_odd`, the values change sign.
Status grid_mirror(GridField *grid, bool is_odd, Error *error);
