// Vorticity known at the nodes of a rectangular grid, as a smooth field.
#pragma once

#include "base/error.h"
#include "flow/flow.h"

enum { MOST_GRID_VALUES = 1 << 26 };

// Owns its arrays. A zeroed GridField is empty.
typedef struct {
    int64_t count[2]; // along x1 and x2
    double *nodes[2]; // in any spacing
    double *values;   // by (x2, x1), with x1 fastest
    double period;    // 0 unless the last column is followed by the first
    double shift;     // the flow's period, by which a point is moved into the grid; or 0
    double top;       // the x2 up to which there are values
} GridField;

Status grid_allocate(GridField *grid, int64_t count1, int64_t count2, Error *error);
void grid_release(GridField *grid);

// Puts both axes in rising order. Refuses axes in no order, a grid outside the fluid, and values
// that are not finite.
Status grid_arrange(GridField *grid, Error *error);

// The bicubic interpolant of an arranged grid, and zero outside it, in a flow with this period (0
// for none). Borrows the grid and the name.
Field grid_interpolant(GridField *grid, double period, const char *name);

// The part of the fluid in which that field can be other than zero.
Box grid_box(const GridField *grid);
