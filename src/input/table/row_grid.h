// The rows of a table, in any order, as a rectangular grid.
#pragma once

#include "input/grid_field.h"
#include "input/table/columns.h"

// Whether the rows fill a grid that is more than a few points each way.
bool rows_fill_grid(const Columns *columns, Error *error);

// Gives an arranged grid for each component, with NaN where a row is absent or masked. The caller
// releases them, on failure too.
Status rows_to_grids(const Columns *columns, FileSelection choice, GridField grids[2],
                     Error *error);
