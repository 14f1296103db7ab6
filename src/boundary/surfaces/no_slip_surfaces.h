// No slip on bodies, an enclosure and a channel's second wall, by Chorin's vorticity creation with
// a panel method. The surfaces absorb the vorticity that diffuses into them, and each step emits
// the vortex sheet that cancels their slip.
#pragma once

#include "boundary/induction.h"
#include "boundary/setup.h"
#include "boundary/wall_state.h"

// Borrows its arguments, and is not collective. A failure is left in the communicator's error, and
// the result may then be NULL. Call the condition's follow_geometry before its first use.
Condition *no_slip_surfaces_create(const Flow *flow, BoundarySetup setup, Induction *induction,
                                   WallState *state);

// Gives this rank's part of the sheets that are bound to the surfaces, as sources. It is
// collective.
Status no_slip_surfaces_bound_sheets(Condition *condition, double time, Batch *sheets);

// Returns the strength of a panel's bound sheet, which is the jump in velocity across it. `time` is
// the time of the state.
double bound_sheet(const Flow *flow, const WallState *state, int64_t panel, double time);
