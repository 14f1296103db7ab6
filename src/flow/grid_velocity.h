// Finite differences of gridded input: the velocity from a stream function, the vorticity from a
// velocity, and the uniform stream that a velocity contains. Nothing here is collective.
#pragma once

#include "geometry/domain.h"
#include "input/grid_field.h"

// Both functions use fourth-order stencils that never cross a boundary, and leave NaN where a node
// has no usable neighbour. The caller releases the output grids, also after a failure.
Status grid_velocity_of(const GridField *psi, const Domain *domain, GridField velocity[2],
                        Error *error);
Status grid_curl_of(const GridField velocity[2], const Domain *domain, GridField *vorticity,
                    Error *error);

// Returns the uniform part of a velocity, which has no curl. The grids must have no missing values.
Complex grid_uniform_part(const GridField velocity[2], const Domain *domain);
