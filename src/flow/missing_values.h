// Fills the missing (NaN or masked) values of a gridded input field: by harmonic inpainting in the
// fluid, and by extrapolation into the solids. Nothing here is collective.
#pragma once

#include "base/warnings.h"
#include "geometry/domain.h"
#include "input/grid_field.h"

// Whether a node is in the fluid or on its boundary, to within rounding.
bool node_is_in_fluid(const GridField *grid, int64_t node, const Domain *domain);

// Fills the missing values in the fluid by solving Laplace's equation. Warns of any that are not
// beside a solid, unless `warnings` is NULL.
Status missing_values_fill_fluid(GridField *grid, const Domain *domain, Warnings *warnings,
                                 Error *error);

// Extrapolates two nodes into the regions that are still missing, which is as far as a cubic
// stencil reaches, and sets the rest to 0. With `keeps_slopes` the extrapolation is by polynomials,
// and else by constants, which do not amplify noise.
Status missing_values_fill_solids(GridField *grid, bool keeps_slopes, Error *error);
