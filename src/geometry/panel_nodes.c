#include "geometry/panel_nodes.h"

// In radians: the greatest turning angle that a panel may span, and the least that makes a corner.
static const double MAX_PANEL_ANGLE = 0.05, MIN_CORNER_ANGLE = 0.15;

// As fractions of the longest panel: the shortest panel on a curve, and the least distance between
// two corners.
static const double MIN_PANEL_FRACTION = 1. / 6, MIN_CORNER_SPACING = 1. / 40;

// The state of the discretisation of one outline.
typedef struct {
    const Segment *segments; // the segments of all outlines
    Range own;               // those of this outline
    double width;
    bool *is_corner; // whether each of its segments starts at a corner
    OutlineNodes *nodes;
    Error *error;
} Discretisation;

static bool has_corner(const Discretisation *state, int64_t segment) {
    return state->is_corner[segment - state->own.first];
}

// Marks the corners. Returns the sharpest, or the first segment if there is none.
static int64_t mark_corners(const Discretisation *state) {
    const Segment *segments = state->segments;
    int64_t sharpest = state->own.first;
    for (int64_t i = sharpest; i < state->own.first + state->own.count; i++)
        if (fabs(segment_turning_angle(segments, i)) >
            max(fabs(segment_turning_angle(segments, sharpest)) + 1e-9, MIN_CORNER_ANGLE))
            sharpest = i;
    double since = INFINITY, left = 0;
    for (int64_t i = 0; i < state->own.count; i++)
        left += segments[state->own.first + i].length;
    for (int64_t n = 0, i = sharpest; n < state->own.count; n++, i = segments[i].next) {
        state->is_corner[i - state->own.first] =
            fabs(segment_turning_angle(segments, i)) > MIN_CORNER_ANGLE &&
            min(since, left) > MIN_CORNER_SPACING * state->width;
        since = (has_corner(state, i) ? 0 : since) + segments[i].length;
        left -= segments[i].length;
    }
    return sharpest;
}

// The number of panels, as a real, that a segment needs for its length and its curvature.
static double panel_count_of(const Discretisation *state, int64_t i) {
    const Segment *segment = &state->segments[i];
    double turning_angle = 0;
    for (int end = 0; end < 2; end++) {
        const int64_t at = end ? segment->next : i;
        if (!has_corner(state, at))
            turning_angle += fabs(segment_turning_angle(state->segments, at)) / 2;
    }
    const double by_length = segment->length / state->width;
    return clamp(turning_angle / MAX_PANEL_ANGLE, by_length, by_length / MIN_PANEL_FRACTION);
}

// Places nodes from segment `*at` to the next corner, or back to `start`, by equidistributing the
// segments' panel counts. Advances `*at` to that end.
static Status place_to_next_corner(Discretisation *state, int64_t start, int64_t *at) {
    const Segment *segments = state->segments;
    int64_t i = *at;
    double total = 0, passed = 0;
    do {
        total += panel_count_of(state, *at);
        *at = segments[*at].next;
    } while (*at != start && !has_corner(state, *at));
    const int64_t panels = (int64_t)max(ceil(total - 1e-6), 1);
    for (int64_t p = 0; p < panels; p++) {
        const double wanted = total * (double)p / (double)panels;
        for (; passed + panel_count_of(state, i) <= wanted; i = segments[i].next)
            passed += panel_count_of(state, i);
        const double part = (wanted - passed) / panel_count_of(state, i);
        TRY(panel_nodes_add(state->nodes, (OutlineNode){i, part, p == 0 && has_corner(state, i)},
                            state->error));
    }
    return OK;
}

Status panel_nodes_place(const Segments *outlines, Range own, double width, OutlineNodes *nodes,
                         Error *error) {
    Discretisation state = {
        outlines->segment, own, width, allocate(error, own.count, sizeof(bool)), nodes, error};
    if (!state.is_corner) return error->status;
    nodes->count = 0;
    const int64_t start = mark_corners(&state);
    int64_t at = start;
    while (place_to_next_corner(&state, start, &at) == OK && at != start) {
    }
    free(state.is_corner);
    return error->status;
}
