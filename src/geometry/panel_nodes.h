// Places the nodes that divide an outline into panels, by equidistribution in arc length and
// curvature, with a node at each corner. Nothing here is collective.
#pragma once

#include "base/memory.h"
#include "geometry/segments.h"

typedef struct {
    int64_t segment; // the outline's segment on which the node lies
    double part;     // its position along that segment, from 0 to 1
    bool is_corner;
} OutlineNode;

// The nodes in order around an outline. Zeroed, there are none.
typedef struct {
    Buffer buffer;
    int64_t count;
} OutlineNodes;

static inline Complex node_point(const Segments *outlines, OutlineNode node) {
    const Segment *segment = &outlines->segment[node.segment];
    return segment->start + node.part * (segment->end - segment->start);
}

static inline Status panel_nodes_add(OutlineNodes *nodes, OutlineNode node, Error *error) {
    OutlineNode *all = buffer_reserve(error, &nodes->buffer, nodes->count + 1, sizeof *all);
    if (!all) return error->status;
    all[nodes->count++] = node;
    return OK;
}

// Replaces `nodes` by those of the loop whose segments are `own`. They are at most `width` apart,
// closer where the loop bends, and there is one at each corner.
Status panel_nodes_place(const Segments *outlines, Range own, double width, OutlineNodes *nodes,
                         Error *error);
