// Point vortices from a table of x1, x2 and circulation.
#pragma once

#include "base/error.h"
#include "flow/flow.h"

enum { MOST_VORTICES = 10000000, MOST_VORTEX_FILE_BYTES = 1 << 30 };

// Owns its array, which is from the heap.
typedef struct {
    Vortex *vortices;
    int64_t count;
} VortexList;

// Reads decoded text, which it cuts up. Columns are found by the names in a header; without one
// there must be just these three. A message names the line. On failure the list is empty.
Status vortex_list_parse(char *text, VortexList *list, Error *error);
