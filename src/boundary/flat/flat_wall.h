// The flat wall x2 = 0: endless, periodic, or a plate on a line of symmetry.
#pragma once

#include "boundary/boundary.h"

// Borrows its arguments. NULL on failure. Not collective.
Boundary *flat_wall_create(const Flow *flow, BoundarySetup setup, Induction *induction,
                           BoundaryState *state);

// The wake of a plate on an open wall is cut off, but never within the box. Not collective.
Bounds flat_wall_kept_region(const Flow *flow, double wake);

// ν∫θ dx1. Not collective.
double flat_wall_drag(const Flow *flow, const BoundaryState *state);
