// Sort keys along a Hilbert space-filling curve through a square of 65,536² cells. Points that are
// close on the curve are close in the plane, and any aligned square of 4^k cells is one contiguous
// range of it. Nothing here is collective.
#pragma once

#include "geometry/bounds.h"
#include "particles/sort.h"

typedef struct {
    double left, top; // the corner at which it starts
    double unit;      // the side of a cell
} HilbertCurve;

// A key's value is a cell's index along the curve, followed by a few bits of position within the
// cell.
enum {
    HILBERT_LEVELS = 16,
    HILBERT_SIDE = 1 << HILBERT_LEVELS,
    WITHIN_CELL_BITS = KEY_BITS - 2 * HILBERT_LEVELS
};

// Sets each point's key from its position on the curve and its index. Points above the square are
// mirrored into it.
void hilbert_keys(HilbertCurve curve, const double *x1, const double *x2, int64_t count,
                  SortKey *keys);

// Does the same for the points whose indices `keys` hold on entry.
void hilbert_keys_again(HilbertCurve curve, const double *x1, const double *x2, int64_t count,
                        SortKey *keys);

// Returns a finer curve, whose square is the cell of `curve` that holds the point.
HilbertCurve hilbert_curve_in_cell(HilbertCurve curve, double x1, double x2);
