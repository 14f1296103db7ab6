// Reconstructs a rectilinear grid from the rows of a table, which may list its nodes in any order.
#pragma once

#include "input/grid_field.h"
#include "input/table/columns.h"

// Returns whether the rows fill more than half of a grid with at least 4 nodes along each axis.
bool rows_fill_grid(const Columns *columns, Error *error);

// Makes a grid with ascending axes for each component, with NaN where a row is absent or masked.
// The caller releases the grids, on failure too.
Status rows_to_grids(const Columns *columns, FileSelection selection, GridField grids[2],
                     Error *error);
