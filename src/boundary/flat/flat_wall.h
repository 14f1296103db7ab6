// The boundary condition on the flat wall x2 = 0, which is unbounded, periodic, or a plate on a
// line of symmetry. The wall absorbs the vorticity that diffuses into it, and emits the vortex
// sheet that its closure (boundary/flat/closures.h) prescribes. Neither function here is
// collective.
#pragma once

#include "boundary/induction.h"
#include "boundary/setup.h"
#include "boundary/wall_state.h"

// Borrows its arguments, and returns NULL on failure.
Condition *flat_wall_create(const Flow *flow, BoundarySetup setup, Induction *induction,
                            WallState *state);

// Returns the drag ν∫θ dx1.
double flat_wall_drag(const Flow *flow, const WallState *state);
