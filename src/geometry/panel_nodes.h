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

// Returns the node that lies an arc length further along the outline.
static inline OutlineNode node_further(const Segments *outlines, OutlineNode from,
                                       double distance) {
    distance += from.part * outlines->segment[from.segment].length;
    const int64_t i = segments_walk(outlines, from.segment, &distance);
    return (OutlineNode){i, distance / outlines->segment[i].length, false};
}

static inline Status panel_nodes_add(OutlineNodes *nodes, OutlineNode node, Error *error) {
    OutlineNode *all = buffer_reserve(error, &nodes->buffer, nodes->count + 1, sizeof *all);
    if (!all) return error->status;
    all[nodes->count++] = node;
    return OK;
}

// The lengths of the longest panels, and of those at a sharp corner.
typedef struct {
    double longest, at_corner;
} PanelLengths;

// Replaces `nodes` by those of the loop whose segments are `own`. They are at most `width` apart,
// closer where the loop bends, and there is one at each corner.
Status panel_nodes_place(const Segments *outlines, Range own, double width, OutlineNodes *nodes,
                         Error *error);
