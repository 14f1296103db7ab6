// The wall x2 = 0 as a boundary: open, periodic, or sticking only along a plate.
#pragma once

#include "boundary/boundary.h"

// Borrows all that it is given. NULL on failure. Not collective.
Boundary *flat_wall_create(Team *team, const Flow *flow, BoundarySetup setup, Velocity *velocity);
