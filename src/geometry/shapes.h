// Generates the outlines of the built-in shapes: ellipses, NACA sections and airfoils from
// tabulated points. Each function allocates an absent outline, which the caller releases. Nothing
// here is collective.
#pragma once

#include "geometry/outline.h"

// An ellipse about the origin, with the semi-axes a along x1 and b along x2.
Status shape_ellipse(double a, double b, Outline *outline, Error *error);

// A four-digit NACA section with a sharp trailing edge, from its nose at 0 to its tail at 1.
Status shape_naca(int digits, Outline *outline, Error *error);

// A spline through the points of an airfoil, with corners at its trailing edge. The leftmost point
// is moved to 0, and the length along x1 is scaled to 1.
Status shape_airfoil(const Outline *points, Outline *outline, Error *error);
