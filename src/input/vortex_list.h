// A list of point vortices, each with a position and a circulation.
#pragma once

#include <stdint.h>

typedef struct {
    double x1, x2, circulation;
} Vortex;

// The list owns its array, which is released with free().
typedef struct {
    Vortex *vortices;
    int64_t count;
} VortexList;
