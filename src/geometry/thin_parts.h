// Aligns the panel nodes on the two sides of a thin solid, such as a plate or a trailing edge.
//
// Where a solid is thinner than its panels are long, the boundary integral equations of its two
// sides are nearly the same, and only their small difference keeps flow from passing through.
// Staggered panels swamp that difference, so the nodes must face each other. Nothing here is
// collective.
#pragma once

#include "geometry/panel_nodes.h"

// If the outline has thin parts, places its nodes again so that they face each other. `own` is its
// segments.
Status thin_parts_align(const Segments *outlines, Range own, PanelLengths lengths,
                        OutlineNodes *nodes, Error *error);

// Returns the greatest length, on any one outline, along which the solid is thinner than
// `thickest`. Both sides count.
double thin_parts_length(const Segments *outlines, double thickest);
