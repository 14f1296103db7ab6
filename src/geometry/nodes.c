#include "geometry/nodes.h"

// In radians: the greatest turning angle that a panel may span, and the least that makes a corner.
static const double PANEL_TURN = 0.05, CORNER_TURN = 0.15;

// As fractions of the longest panel: the shortest panel on a curve, and the least distance between
// two corners.
static const double SHORTEST = 1. / 6, CORNERS_APART = 1. / 40;

// The state of the discretisation of one outline.
typedef struct {
    const Segment *segments; // the segments of all outlines
    Range own;               // those of this outline
    double width;
    bool *is_corner; // whether each of its segments starts at a corner
    OutlineNodes *nodes;
    Error *error;
} Cutting;

static bool has_corner(const Cutting *cutting, int64_t segment) {
    return cutting->is_corner[segment - cutting->own.first];
}

// Marks the corners. Returns the sharpest, or the first segment if there is none.
static int64_t mark_corners(const Cutting *cutting) {
    const Segment *segments = cutting->segments;
    int64_t sharpest = cutting->own.first;
    for (int64_t i = sharpest; i < cutting->own.first + cutting->own.count; i++)
        if (fabs(segment_turn(segments, i)) >
            max(fabs(segment_turn(segments, sharpest)) + 1e-9, CORNER_TURN))
            sharpest = i;
    double since = INFINITY, left = 0;
    for (int64_t i = 0; i < cutting->own.count; i++)
        left += segments[cutting->own.first + i].length;
    for (int64_t n = 0, i = sharpest; n < cutting->own.count; n++, i = segments[i].next) {
        cutting->is_corner[i - cutting->own.first] =
            fabs(segment_turn(segments, i)) > CORNER_TURN &&
            min(since, left) > CORNERS_APART * cutting->width;
        since = (has_corner(cutting, i) ? 0 : since) + segments[i].length;
        left -= segments[i].length;
    }
    return sharpest;
}

// The number of panels, as a real, that a segment needs for its length and its curvature.
static double share_of(const Cutting *cutting, int64_t i) {
    const Segment *segment = &cutting->segments[i];
    double turn = 0;
    for (int end = 0; end < 2; end++) {
        const int64_t at = end ? segment->next : i;
        if (!has_corner(cutting, at)) turn += fabs(segment_turn(cutting->segments, at)) / 2;
    }
    const double fewest = segment->length / cutting->width;
    return clamp(turn / PANEL_TURN, fewest, fewest / SHORTEST);
}

// Places nodes from segment `*at` to the next corner, or back to `start`, by equidistributing the
// segments' panel counts. Advances `*at` to that end.
static Status cut_stretch(Cutting *cutting, int64_t start, int64_t *at) {
    const Segment *segments = cutting->segments;
    int64_t i = *at;
    double total = 0, passed = 0;
    do {
        total += share_of(cutting, *at);
        *at = segments[*at].next;
    } while (*at != start && !has_corner(cutting, *at));
    const int64_t panels = (int64_t)max(ceil(total - 1e-6), 1);
    for (int64_t p = 0; p < panels; p++) {
        const double wanted = total * (double)p / (double)panels;
        for (; passed + share_of(cutting, i) <= wanted; i = segments[i].next)
            passed += share_of(cutting, i);
        const double part = (wanted - passed) / share_of(cutting, i);
        TRY(nodes_add(cutting->nodes, (OutlineNode){i, part, p == 0 && has_corner(cutting, i)},
                      cutting->error));
    }
    return OK;
}

Status nodes_lay(const Segments *outlines, Range own, double width, OutlineNodes *nodes,
                 Error *error) {
    Cutting cutting = {
        outlines->segment, own, width, allocate(error, own.count, sizeof(bool)), nodes, error};
    if (!cutting.is_corner) return error->status;
    nodes->count = 0;
    const int64_t start = mark_corners(&cutting);
    int64_t at = start;
    while (cut_stretch(&cutting, start, &at) == OK && at != start) {
    }
    free(cutting.is_corner);
    return error->status;
}
