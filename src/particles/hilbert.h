// A Hilbert curve through a square of 65,536² cells. Points that are close on it are close in the
// plane, and any aligned block of 4^k cells is one run of it.
#pragma once

#include "geometry/bounds.h"
#include "particles/sort.h"

typedef struct {
    double left, top; // the corner at which it starts
    double unit;      // the side of a cell
} HilbertCurve;

// A key is a cell's place on the curve, followed by a few bits that tell its points apart.
enum { HILBERT_SIDE = 1 << 16, WITHIN_CELL_BITS = KEY_BITS - 32 };

// Fills `keys` with the place of each of `count` points on the curve, and its index. Points above
// the square count as mirrored into it.
void hilbert_keys(HilbertCurve curve, const double *x1, const double *x2, int64_t count,
                  SortKey *keys);
