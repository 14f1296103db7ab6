// The layout of the flat wall's panels: which part of the wall they cover, and how wide they are.
#pragma once

#include "flow/flow.h"
#include "geometry/panels.h"
#include "particles/batch.h"

// Returns panels that do not follow the flow. They cover the plate if the wall is open and has one.
// Otherwise they are a lattice's `columns`, if it has any, or else cover the period or the box.
// They are no wider than `width`, unless that needs more than 65,536. It is not collective.
Panels panels_fixed(const Flow *flow, Panels columns, double width);

// Lays out panels for an open wall: under the vorticity, with a margin in which its slip decays.
// Vortices below `layer_depth` cannot have diffused from the wall, and are covered however weak
// they are. The width is doubled until the panels number about 4,096 at most, or `max_count` if
// that is smaller and not 0. It is collective.
Status panels_under_vorticity(Comm *comm, Batches vorticity, double layer_depth, double width,
                              double max_count, Panels *panels);
