// A grid of values as a field in the fluid: bicubic between the nodes, and zero outside them.
#pragma once

#include "geometry/domain.h"
#include "input/field.h"
#include "input/grid_field.h"

// Drops the rows of an arranged grid that lie beyond the wall, and fills its gaps in other solids.
// Refuses a grid outside the fluid, and values in it that are not finite.
Status grid_keep_fluid(GridField *grid, const Domain *given, Error *error);

typedef struct {
    const GridField *grid;
    double period;      // the flow's, by which a point is moved into the grid; or 0
    double seam_period; // the same if the last column is followed by the first; else 0
    double top;         // the x2 up to which there are values
} Interpolant;

// Fills in `field`, which the result borrows along with `grid` and `name`.
Field interpolant_of(const GridField *grid, const Domain *domain, const char *name,
                     Interpolant *field);

// The part of the fluid in which the field can be other than zero.
Bounds interpolant_box(const Interpolant *field, const Domain *domain);
