// Point vortices from a table of x1, x2 and circulation.
#pragma once

#include <stdint.h>

#include "base/error.h"

enum { MOST_VORTICES = 10000000, MOST_VORTEX_FILE_BYTES = 1 << 30 };

typedef struct {
    double x1, x2, circulation;
} Vortex;

// Owns its array, which is from the heap.
typedef struct {
    Vortex *vortices;
    int64_t count;
} VortexList;

// Refuses a vortex that the caller cannot use.
typedef Status VortexCheck(Vortex vortex, const void *context, Error *error);

// Reads decoded text, which it cuts up. Columns are found by the names in a header; without one
// there must be just these three. A message names the line. On failure the list is empty.
// `check` sees each vortex, with `context`.
Status vortex_list_parse(char *text, VortexCheck *check, const void *context, VortexList *list,
                         Error *error);
