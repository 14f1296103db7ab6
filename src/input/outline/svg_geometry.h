// Parses the values of SVG's geometric attributes: lengths, lists of points, path data and
// transforms.
#pragma once

#include "input/outline/contours.h"

// The affine map from (x, y) to x * x_axis + y * y_axis + origin.
typedef struct {
    Complex x_axis, y_axis, origin;
} Affine;

// Where a shape is added, and how its points are mapped there.
typedef struct {
    Contours *contours;
    Affine transform;
    int line; // the shape's line in the file
} SvgTarget;

// Composes `transform` with a list such as "translate(1 2) rotate(30)", which acts first.
Status svg_read_transform(const char *text, Affine *transform, Error *error);

// Reads a length such as 2 or 5mm, in user units.
Status svg_read_length(const char *text, double *length, Error *error);

// Adds a contour of `count` points.
Status svg_add_contour(SvgTarget target, const Complex *points, int count, bool is_closed,
                       Error *error);

// Adds the contour of a polygon's or a polyline's `points`.
Status svg_add_points(SvgTarget target, const char *text, bool is_closed, Error *error);

// Adds a contour for each subpath of a path's `d`. Refuses curves.
Status svg_add_path(SvgTarget target, const char *text, Error *error);
