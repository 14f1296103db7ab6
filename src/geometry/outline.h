// The outline of a solid as a closed polygon, with its area, perimeter and simple transformations.
// A curve is approximated by many points. Nothing here is collective.
#pragma once

#include "base/complex_math.h"
#include "geometry/bounds.h"

enum { MAX_OUTLINE_POINTS = 100000 };

// An outline owns its points, and the last is joined to the first. Zeroed, it is absent.
typedef struct {
    int64_t count;
    Complex *point;
} Outline;

Status outline_allocate(Outline *outline, int64_t count, Error *error);
void outline_release(Outline *outline);

Bounds outline_bounds(const Outline *outline);
double outline_length(const Outline *outline);

// The greatest width in any direction, to a relative error of 1e-3.
double outline_diameter(const Outline *outline);

// The signed area, which is positive if the points run anticlockwise.
double outline_area(const Outline *outline);

// Drops each point that repeats the one before, and a last one that repeats the first.
void outline_drop_repeats(Outline *outline);

// Reverses the orientation, and keeps the first point.
void outline_reverse(Outline *outline);

// Maps each point z to origin + factor z.
void outline_place(Outline *outline, Complex factor, Complex origin);
