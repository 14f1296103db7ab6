// The contours that a file of shapes holds, and the joining of open pieces into closed loops.
#pragma once

#include "base/complex_math.h"
#include "base/memory.h"
#include "base/warnings.h"

// A polyline: the points x + iy of `Contours` from `first` on.
typedef struct {
    int64_t first, count;
    int line;       // the line of the file where it begins
    bool is_closed; // its last point is joined to its first
} Contour;

// Owns its buffers, and is empty when zeroed.
typedef struct {
    Buffer points, list;
    int64_t point_count, count;
} Contours;

static inline Contour *contour_at(const Contours *contours, int64_t index) {
    return (Contour *)contours->list.data + index;
}

static inline Complex *contour_points(const Contours *contours, const Contour *contour) {
    return (Complex *)contours->points.data + contour->first;
}

// Returns the contour that was begun last.
static inline Contour *contour_latest(const Contours *contours) {
    return contour_at(contours, contours->count - 1);
}

// Begins a contour without points.
Status contours_begin(Contours *contours, int line, bool is_closed, Error *error);

// Appends a point to the latest contour. Refuses one that is not finite.
Status contours_add_point(Contours *contours, Complex point, Error *error);

// Joins the open contours end to end, so that all are closed, and drops lone points. A single
// polyline that stays open is closed with a warning. Other loose ends and branches are refused.
Status contours_close(Contours *contours, Warnings *warnings, Error *error);

// Gives the lower left and upper right corners of the rectangle around all points.
void contours_bounds(const Contours *contours, Complex *low, Complex *high);

void contours_release(Contours *contours);
