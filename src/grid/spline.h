// Particle-grid transfer with cubic B-splines on a uniform grid: spreading (deposition) of the
// circulation onto nodes, and interpolation back to points. Nothing here is collective.
#pragma once

#include "geometry/bounds.h"
#include "particles/batch.h"

// A uniform grid, whose node (i, j) lies at (x1 + i h1, x2 + j h2). In arrays, i varies fastest.
typedef struct {
    double x1, x2, h1, h2;
    int64_t n1, n2;
    double period; // P, or 0; the points' x1 is wrapped into [-P/2, P/2]
    bool wraps;    // the columns span the period, so that column n1 is column 0
} Grid;

// Whether two grids are equal up to a translation.
static inline bool grids_alike(const Grid *a, const Grid *b) {
    return a->n1 == b->n1 && a->n2 == b->n2 && a->h1 == b->h1 && a->h2 == b->h2 &&
           a->wraps == b->wraps;
}

// A rectangular block of a grid's nodes. If the grid wraps, its columns may extend past either end.
typedef struct {
    Range columns, rows;
} Window;

static inline int64_t window_size(Window window) {
    return window.columns.count * window.rows.count;
}

// Returns the factor by which spreading followed by interpolation multiplies a mode of `phase`
// radians per node: the spline's squared transform, summed over its aliases. The factor is smooth,
// so dividing by it is a local operation.
static inline double spline_response(double phase) {
    return (1208 + 1191 * cos(phase) + 120 * cos(2 * phase) + cos(3 * phase)) / 2520;
}

// Returns the smallest FFT-friendly length that is at least `at_least`. The lengths are 4, 5, 6 or
// 7 times a power of two, and so about a sixth apart.
int64_t next_fast_length(int64_t at_least);

// Returns the nodes that the splines of points within `bounds` touch.
Window spline_window(const Grid *grid, Bounds bounds);

// Adds the circulation of the sources within `bounds` to the `nodes` of their window. Each
// contribution is multiplied by `scale` and rounded to an integer, so that the sums are exact.
void spline_spread(const Grid *grid, Bounds bounds, const Batch *batch, double scale,
                   double *nodes);

// Interpolates the velocity of the targets within `bounds` from the (u1, u2) pairs of their window.
// Other targets get zero.
void spline_interpolate(const Grid *grid, Bounds bounds, const double *nodes, const Batch *batch);
