// Bodies, an enclosure and a channel's second wall, as a kind of boundary. Not collective.
#pragma once

#include "boundary/boundary.h"

// Borrows its arguments. A failure is left in the team's error; destroy it all the same, unless
// NULL.
Boundary *surface_kind_create(const Flow *flow, BoundarySetup setup, Induction *induction,
                              BoundaryState *state);

// The rest of that, once the ranks have agreed. It is collective.
Status surface_kind_prepare(Boundary *boundary);

// Says that particles with at most this Σ|Γ| are about to move.
void surface_kind_expect(Boundary *boundary, double circulation_bound);

// The jump in velocity at a panel, at the `time` of the state.
double bound_sheet(const Flow *flow, const BoundaryState *state, int64_t panel, double time);

// This rank's part of the sheets that were last found, bound ones included, as points on the
// panels.
Batch surface_kind_sheets(Boundary *boundary);
