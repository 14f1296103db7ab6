// The places on an outline where one panel ends and the next begins. Nothing here is collective.
#pragma once

#include "base/memory.h"
#include "geometry/segments.h"

typedef struct {
    int64_t segment; // of the outline
    double part;     // of that segment before it
    bool is_corner;
} OutlineNode;

// In order around the outline. Zeroed, there are none.
typedef struct {
    Buffer buffer;
    int64_t count;
} OutlineNodes;

static inline Complex node_point(const Segments *outlines, OutlineNode node) {
    const Segment *segment = &outlines->segment[node.segment];
    return segment->start + node.part * (segment->end - segment->start);
}

static inline Status nodes_add(OutlineNodes *nodes, OutlineNode node, Error *error) {
    OutlineNode *all = buffer_reserve(error, &nodes->buffer, nodes->count + 1, sizeof *all);
    if (!all) return error->status;
    all[nodes->count++] = node;
    return OK;
}

// Replaces `nodes` by those of the loop with the segments `own`. They are at most `width` apart,
// closer where it bends, and at each corner.
Status nodes_lay(const Segments *outlines, Range own, double width, OutlineNodes *nodes,
                 Error *error);
