// The outlines of the named shapes. Each fills an absent outline. Nothing here is collective.
#pragma once

#include "geometry/outline.h"

// About the origin, with the half axes a along x1 and b along x2.
Status shape_ellipse(double a, double b, Outline *outline, Error *error);

// A four-digit NACA section with a sharp trailing edge, from its nose at 0 to its tail at 1.
Status shape_naca(int digits, Outline *outline, Error *error);

// A smooth curve through the points of an airfoil, with corners at its trailing edge. Its leftmost
// point is moved to 0, and it is scaled to be 1 long along x1.
Status shape_airfoil(const Outline *points, Outline *outline, Error *error);
