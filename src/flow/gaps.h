// Values that are missing from a grid.
#pragma once

#include "base/warnings.h"
#include "geometry/domain.h"
#include "input/grid_field.h"

// Whether a node is in the fluid or on its boundary, to within rounding.
bool node_is_in_fluid(const GridField *grid, int64_t node, const Domain *domain);

// Fills those in the fluid smoothly from the values around them. Warns of any that are not beside a
// solid, unless `warnings` is NULL.
Status gaps_fill_fluid(GridField *grid, const Domain *domain, Warnings *warnings, Error *error);

// Carries the values two nodes into the remaining gaps, as far as a cubic reaches, and sets the
// rest to 0.
Status gaps_fill_solids(GridField *grid, Error *error);
