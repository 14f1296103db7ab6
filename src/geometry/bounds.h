// Axis-aligned bounding boxes (Bounds) and intervals (Span), with their set operations and
// reductions. Only the allreduce functions are collective.
#pragma once

#include <stdbool.h>

#include "base/comm.h"
#include "base/complex_math.h"

typedef struct {
    double low1, high1, low2, high2;
} Bounds;

static const Bounds NO_BOUNDS = {INFINITY, -INFINITY, INFINITY, -INFINITY};
static const Bounds EVERYWHERE = {-INFINITY, INFINITY, -INFINITY, INFINITY};

static inline bool bounds_empty(Bounds b) {
    return !(b.low1 <= b.high1 && b.low2 <= b.high2);
}

static inline bool bounds_contain(Bounds b, double x1, double x2) {
    return (x1 >= b.low1) & (x1 <= b.high1) & (x2 >= b.low2) & (x2 <= b.high2);
}

static inline Bounds bounds_union(Bounds a, Bounds b) {
    return (Bounds){min(a.low1, b.low1), max(a.high1, b.high1), min(a.low2, b.low2),
                    max(a.high2, b.high2)};
}

static inline Bounds bounds_intersect(Bounds a, Bounds b) {
    return (Bounds){max(a.low1, b.low1), min(a.high1, b.high1), max(a.low2, b.low2),
                    min(a.high2, b.high2)};
}

// The part of `b` within `limits`. If they are disjoint, it is the side of `b` nearest to `limits`.
static inline Bounds bounds_clamp(Bounds b, Bounds limits) {
    return (Bounds){max(b.low1, min(b.high1, limits.low1)), min(b.high1, max(b.low1, limits.high1)),
                    max(b.low2, min(b.high2, limits.low2)),
                    min(b.high2, max(b.low2, limits.high2))};
}

static inline Bounds bounds_add(Bounds b, double x1, double x2) {
    return bounds_union(b, (Bounds){x1, x1, x2, x2});
}

static inline Bounds bounds_expand(Bounds b, double by1, double by2) {
    return (Bounds){b.low1 - by1, b.high1 + by1, b.low2 - by2, b.high2 + by2};
}

static inline double bounds_width(Bounds b) {
    return b.high1 - b.low1;
}

static inline double bounds_height(Bounds b) {
    return b.high2 - b.low2;
}

static inline double bounds_area(Bounds b) {
    return bounds_width(b) * bounds_height(b);
}

static inline double bounds_extent(Bounds b) {
    return max(bounds_width(b), bounds_height(b));
}

static inline Complex bounds_centre(Bounds b) {
    return complex_of((b.low1 + b.high1) / 2, (b.low2 + b.high2) / 2);
}

// The lower (0) or upper (1) half along x1 (axis 0) or x2 (axis 1).
static inline Bounds bounds_half(Bounds b, int axis, int half) {
    if (axis == 0)
        *(half ? &b.low1 : &b.high1) = (b.low1 + b.high1) / 2;
    else
        *(half ? &b.low2 : &b.high2) = (b.low2 + b.high2) / 2;
    return b;
}

// Replaces each of `count` boxes by its union over all ranks.
void bounds_allreduce_all(Comm *comm, Bounds *bounds, int count);

static inline Bounds bounds_allreduce(Comm *comm, Bounds mine) {
    bounds_allreduce_all(comm, &mine, 1);
    return mine;
}

// Packs a box into four numbers whose MPI_MAX reduction gives the union. Adding 0 turns -0 into 0,
// since a maximum does not distinguish them.
static inline void bounds_to_maxima(Bounds b, double maxima[4]) {
    maxima[0] = 0 - b.low1, maxima[1] = 0 + b.high1, maxima[2] = 0 - b.low2,
    maxima[3] = 0 + b.high2;
}

static inline Bounds bounds_of_maxima(const double maxima[4]) {
    return (Bounds){0 - maxima[0], maxima[1], 0 - maxima[2], maxima[3]};
}

// A closed interval.
typedef struct {
    double low, high;
} Span;

// Returns the least and the greatest value. If any value is not finite, they are -∞ and ∞.
Span span_of(const double *values, int64_t count);

// Returns the bounding box of some points, under the same rule along each axis.
Bounds bounds_of(const double *x1, const double *x2, int64_t count);

// The greatest magnitude in a span, or 0 in an empty one.
static inline double span_magnitude(Span span) {
    return max(0, max(-span.low, span.high));
}
