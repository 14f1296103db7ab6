// Cubic B-splines on a uniform grid: spreading points onto nodes, and interpolating back. Nothing
// here is collective.
#pragma once

#include "geometry/bounds.h"
#include "particles/batch.h"

// Node (i, j) lies at (x1 + i h1, x2 + j h2). Arrays have i fastest.
typedef struct {
    double x1, x2, h1, h2;
    int64_t n1, n2;
    double period; // of the points, which are folded into [-P/2, P/2]
    bool wraps;    // the columns span the period, so that column n1 is column 0
} Grid;

// Whether two grids are the same but for a shift.
static inline bool grids_alike(const Grid *a, const Grid *b) {
    return a->n1 == b->n1 && a->n2 == b->n2 && a->h1 == b->h1 && a->h2 == b->h2 &&
           a->wraps == b->wraps;
}

// A block of a grid's nodes. Where the grid wraps, its columns may run past either end.
typedef struct {
    Range columns, rows;
} Window;

static inline int64_t window_size(Window window) {
    return window.columns.count * window.rows.count;
}

// What spreading and then interpolating does to a mode of `phase` radians per node: the spline's
// transform squared, summed over its aliases. That sum is smooth, so dividing by it acts locally.
static inline double spline_response(double phase) {
    return (1208 + 1191 * cos(phase) + 120 * cos(2 * phase) + cos(3 * phase)) / 2520;
}

// The smallest of a sparse series of lengths that suit the FFT, about a sixth apart.
int64_t next_fast_length(int64_t at_least);

// The nodes that points within `bounds` touch.
Window spline_window(const Grid *grid, Bounds bounds);

// Adds the circulation of the sources within `bounds` to the `nodes` of their window. Each share is
// multiplied by `scale` and rounded to a whole number, so that sums are exact.
void spline_spread(const Grid *grid, Bounds bounds, const Batch *batch, double scale,
                   double *nodes);

// Sets the velocity of the targets within `bounds` from their window's (u1, u2) pairs, and that of
// the others to zero.
void spline_interpolate(const Grid *grid, Bounds bounds, const double *nodes, const Batch *batch);
