// Which part of the flat wall gets panels.
#pragma once

#include "flow/flow.h"
#include "geometry/panels.h"
#include "particles/batch.h"

// Panels over a plate on an open wall; or else a lattice's `columns`, if it has any; or else over
// the period or the box. They are no wider than `width`, unless that takes very many. Not
// collective.
Panels panels_fixed(const Flow *flow, Panels columns, double width);

// Panels for an open wall: under the vorticity, with a margin in which its slip dies away. Vortices
// below `layer_depth` cannot have diffused from the wall, and are covered however weak they are.
// They are widened if there would be very many, or more than `most` unless that is 0.
Status panels_under(Comm *comm, Batches vorticity, double layer_depth, double width, double most,
                    Panels *panels);
