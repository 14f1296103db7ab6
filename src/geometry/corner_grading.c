#include "geometry/corner_grading.h"

// A panel is at most this many times as long as the distance of its middle from a corner. Bisection
// gives the ratios 2, 2/3, 2/5 and so on, and this lies between two of them, so that rounding
// cannot treat mirror images differently.
static const double LENGTH_PER_DISTANCE = 0.8;

static bool starts_sharply(const Segments *outlines, int64_t segment) {
    return fabs(segment_turning_angle(outlines->segment, segment)) > SHARP_CORNER_ANGLE;
}

bool has_sharp_corner(const Segments *outlines) {
    for (int64_t i = 0; i < outlines->count; i++)
        if (starts_sharply(outlines, i)) return true;
    return false;
}

typedef struct {
    const Segments *outlines;
    Complex point;
    double radius;
} Disc;

static bool has_no_corner_in(void *context, int64_t index, double shift) {
    const Disc *disc = context;
    return cabs(disc->outlines->segment[index].start + shift - disc->point) >= disc->radius ||
           !starts_sharply(disc->outlines, index);
}

// The distance is measured in the plane, so that the two sides of a thin part are graded alike.
static bool is_too_long(const Segments *outlines, OutlineNode middle, double length) {
    Disc disc = {outlines, node_point(outlines, middle), length / LENGTH_PER_DISTANCE};
    return !segments_visit_near(outlines, disc.point, disc.radius, has_no_corner_in, &disc);
}

// Returns the arc length from one node to a later one.
static double arc_between(const Segments *outlines, OutlineNode from, OutlineNode to) {
    const Segment *segments = outlines->segment;
    double arc = to.part * segments[to.segment].length - from.part * segments[from.segment].length;
    for (int64_t i = from.segment; i != to.segment; i = segments[i].next)
        arc += segments[i].length;
    return arc;
}

// Halves once each panel that is too long.
static Status bisect(const Segments *outlines, double shortest, const OutlineNodes *nodes,
                     OutlineNodes *finer, Error *error) {
    const OutlineNode *node = nodes->buffer.data;
    finer->count = 0;
    for (int64_t n = 0; n < nodes->count; n++) {
        const double length = arc_between(outlines, node[n], node[(n + 1) % nodes->count]);
        const OutlineNode middle = node_further(outlines, node[n], length / 2);
        TRY(panel_nodes_add(finer, node[n], error));
        if (length > 1.001 * shortest && is_too_long(outlines, middle, length))
            TRY(panel_nodes_add(finer, middle, error));
    }
    return OK;
}

Status corner_grading_apply(const Segments *outlines, double shortest, OutlineNodes *nodes,
                            Error *error) {
    OutlineNodes other = {0};
    while (bisect(outlines, shortest, nodes, &other, error) == OK && other.count > nodes->count) {
        const OutlineNodes coarser = *nodes;
        *nodes = other, other = coarser;
    }
    buffer_release(&other.buffer);
    return error->status;
}
