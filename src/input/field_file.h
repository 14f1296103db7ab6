// Vorticity on a grid, from a result or from an HDF5 or netCDF-4 file of another program.
// Nothing here is collective.
#pragma once

#include <stdbool.h>

#include "input/grid_field.h"

typedef struct {
    const char *dataset; // NULL: the one with a name of vorticity, or the only field
    double time;         // NAN: the last frame
} FieldChoice;

bool field_file_is_hdf5(const char *path);

// Gives an arranged grid, which the caller releases, on failure too.
Status field_file_read(const char *path, FieldChoice choice, GridField *grid, Error *error);
