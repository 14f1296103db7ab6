// Reads an initial state, as point vortices or as a gridded field, from a file in any supported
// format: delimited text, Tecplot, legacy VTK, HDF5 or netCDF. Nothing here is collective.
#pragma once

#include <stddef.h>

#include "input/column_names.h"
#include "input/grid_field.h"
#include "input/vortex_list.h"

// A FlowFile owns its arrays, and is empty when zeroed.
typedef struct {
    FileContent content;
    GridField grids[2]; // one for each component, on the same ascending nodes; NaN if missing
    VortexList list;
    int *lines; // the line of the file that each vortex is on
} FlowFile;

// Detects the format from the file's content, and checks a vorticity against the curl of any
// velocity that the file has too. An error names the file, but a warning does not. The
// caller releases `file`, on failure too.
Status flow_file_read(const char *path, FileSelection selection, FlowFile *file, Warnings *warnings,
                      Error *error);

// Reads any format but HDF5 and netCDF from the `size` bytes of a file, which a zero byte follows.
// The caller releases `file`, on failure too.
Status flow_file_parse(const char *bytes, size_t size, FileSelection selection, FlowFile *file,
                       Warnings *warnings, Error *error);

void flow_file_release(FlowFile *file);
