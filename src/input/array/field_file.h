// Selects and reads one frame of a gridded vorticity, velocity or stream function from an HDF5 or
// netCDF file, which may be an eddywalk result. Nothing here is collective.
#pragma once

#include "input/array/array_file.h"
#include "input/grid_field.h"

// Finds the datasets that give the flow, and sets the zeroed `map` and `content`.
Status field_file_choose(ArrayFile file, FileSelection selection, ColumnMap *map,
                         FileContent *content, Warnings *warnings, Error *error);

// Reads a grid with ascending axes for each component, and records the units in `map`. The caller
// releases the grids, on failure too.
Status field_file_read(ArrayFile file, FileSelection selection, FileContent content, ColumnMap *map,
                       GridField grids[2], Error *error);
