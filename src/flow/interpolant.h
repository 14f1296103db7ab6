// Bicubic Lagrange interpolation, which presents a grid of values as a Field. The field is zero
// outside the grid. Nothing here is collective.
#pragma once

#include "geometry/domain.h"
#include "input/field.h"
#include "input/grid_field.h"

Bounds grid_bounds(const GridField *grid);

typedef struct {
    const GridField *grid;
    double period;      // the flow's period, by which points are wrapped into the grid, or 0
    double seam_period; // that period if the grid spans it, so that stencils wrap; else 0
    double bottom, top; // range of x2 in which the field is defined
} Interpolant;

// Fills in `field`, which the result borrows along with `grid` and `name`.
Field interpolant_of(const GridField *grid, const Domain *domain, const char *name,
                     Interpolant *field);

// The part of the fluid in which the field can be other than zero.
Bounds interpolant_box(const Interpolant *field, const Domain *domain);
