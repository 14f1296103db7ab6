// The outline of a solid: a closed polygon, which has many points where it stands for a curve.
// Nothing here is collective.
#pragma once

#include "base/complex_math.h"
#include "geometry/bounds.h"

enum { MAX_OUTLINE_POINTS = 100000 };

// Owns its points. The last is joined to the first. Zeroed, it is absent.
typedef struct {
    int64_t count;
    Complex *point;
} Outline;

Status outline_allocate(Outline *outline, int64_t count, Error *error);
void outline_release(Outline *outline);

Bounds outline_bounds(const Outline *outline);
double outline_length(const Outline *outline);

// Its greatest width in any direction, to a thousandth.
double outline_diameter(const Outline *outline);

// Positive if the points go round anticlockwise.
double outline_area(const Outline *outline);

// Drops each point that repeats the one before, and a last one that repeats the first.
void outline_drop_repeats(Outline *outline);

// Goes round the other way, from the same first point.
void outline_reverse(Outline *outline);

// Maps each point z to origin + factor z.
void outline_place(Outline *outline, Complex factor, Complex origin);
