// The geometric part of the set-up: builds the solids and their panels, and chooses the box that
// holds the input fields and the length of the wake. Nothing here is collective.
#pragma once

#include "base/warnings.h"
#include "scheme/method.h"

// Makes the domain's solids from its shapes, if it has any, and refuses vortices inside them.
Status place_solids(Flow *flow, Solids *solids, Error *error);

// Clips the box to the fluid. If no box was given, it covers a whole channel or enclosure, or else
// the lattice, the vortices, the bodies and the wall's boundary layer.
Status place_box(Flow *flow, const Method *method, Error *error);

// Gives bodies in a stream a wake that covers the region `watched`, unless its length is given.
void place_wake(const Flow *flow, Bounds watched, Method *method, Warnings *warnings);

// Discretises the surfaces into panels, if there are any. Refuses (BAD_INPUT) a gap, a channel or
// an outline that is narrower than the blob.
Status place_panels(Flow *flow, Method *method, Surfaces *surfaces, Error *error);
