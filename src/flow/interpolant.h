// A grid of values as a field in the fluid: bicubic between the nodes, and zero outside them.
#pragma once

#include "geometry/domain.h"
#include "input/field.h"
#include "input/grid_field.h"

Bounds grid_bounds(const GridField *grid);

typedef struct {
    const GridField *grid;
    double period;      // the flow's, by which a point is moved into the grid; or 0
    double seam_period; // the same if the last column is followed by the first; else 0
    double bottom, top; // the x2 between which there are values
} Interpolant;

// Fills in `field`, which the result borrows along with `grid` and `name`.
Field interpolant_of(const GridField *grid, const Domain *domain, const char *name,
                     Interpolant *field);

// The part of the fluid in which the field can be other than zero.
Bounds interpolant_box(const Interpolant *field, const Domain *domain);
