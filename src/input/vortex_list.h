// Point vortices.
#pragma once

#include <stdint.h>

typedef struct {
    double x1, x2, circulation;
} Vortex;

// Owns its array, which is from the heap.
typedef struct {
    Vortex *vortices;
    int64_t count;
} VortexList;
