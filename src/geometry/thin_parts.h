// Where a solid is thinner than its panels are long, the equations of its two sides are nearly the
// same, and only their small difference keeps the flow from passing through. Panels that overlap in
// part swamp that difference, so there the nodes must face each other. Nothing here is collective.
#pragma once

#include "geometry/nodes.h"

// If the outline has thin parts, lays its nodes again so that they do. It takes what nodes_lay was
// given and gave.
Status thin_parts_align(const Segments *outlines, Range own, double width, OutlineNodes *nodes,
                        Error *error);
