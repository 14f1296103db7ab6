// Values at the nodes of a rectangular grid.
#pragma once

#include <stdint.h>

#include "base/error.h"

enum { MOST_GRID_VALUES = 1 << 26 };

// Owns its arrays. A zeroed GridField is empty.
typedef struct {
    int64_t count[2]; // along x1 and x2
    double *nodes[2]; // in any spacing
    double *values;   // by (x2, x1), with x1 fastest
} GridField;

Status grid_allocate(GridField *grid, int64_t count1, int64_t count2, Error *error);
void grid_release(GridField *grid);

// Puts both axes in rising order, and refuses axes that are in no order.
Status grid_arrange(GridField *grid, Error *error);

// Makes an arranged grid of vorticity its mirror image in x2 = 0.
Status grid_mirror(GridField *grid, Error *error);
