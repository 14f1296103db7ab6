// A flow as a file gives it: point vortices, or a field on a grid. Nothing here is collective.
#pragma once

#include "input/column_names.h"
#include "input/grid_field.h"
#include "input/vortex_list.h"

// Zeroed, it is empty.
typedef struct {
    FileContent content;
    GridField grids[2]; // arranged, and on the same nodes; NaN where a value is missing
    VortexList list;
    int *lines; // of the vortices
} FlowFile;

// Tells the format by content. A message names the file, and a warning does not. Release it on
// failure too.
Status flow_file_read(const char *path, FileSelection choice, FlowFile *file, Warnings *warnings,
                      Error *error);

// The same for decoded text, which it cuts up.
Status flow_file_parse(char *text, FileSelection choice, FlowFile *file, Warnings *warnings,
                       Error *error);

void flow_file_release(FlowFile *file);
