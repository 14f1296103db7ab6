// Puts the solids, the box, the wake and the panels in their places. Nothing here is collective.
#pragma once

#include "base/warnings.h"
#include "scheme/method.h"

// Makes the domain's solids from its shapes, if it has any, and refuses vortices inside them.
Status place_solids(Flow *flow, Solids *solids, Error *error);

// Cuts the box down to the fluid. A flow that has none gets all of a channel or an enclosure; or
// else its lattice, its vortices, its bodies and the wall's layer.
Status place_box(Flow *flow, const Method *method, Error *error);

// Gives bodies in a stream a wake that covers the region `watched`, unless its length is given.
void place_wake(const Flow *flow, Bounds watched, Method *method, Warnings *warnings);

// Cuts the surfaces into panels, if there are any. Refuses a gap that is narrower than the blob.
Status place_panels(Flow *flow, const Method *method, Surfaces *surfaces, Error *error);
