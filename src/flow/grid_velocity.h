// The derivatives of a grid, and the stream that a gridded velocity holds.
#pragma once

#include "geometry/domain.h"
#include "input/grid_field.h"

// These take differences of fourth order that never cross a boundary, and leave NaN where there is
// too little to go by. The caller releases what they make, on failure too.
Status grid_velocity_of(const GridField *psi, const Domain *domain, GridField velocity[2],
                        Error *error);
Status grid_curl_of(const GridField velocity[2], const Domain *domain, GridField *vorticity,
                    Error *error);

// The part of a velocity with no gaps that its curl does not show.
Complex grid_uniform_part(const GridField velocity[2], const Domain *domain);
