// Loops of straight segments, with a tree of rectangles that finds those near a place. The fluid is
// on a segment's right. Nothing here is collective.
#pragma once

#include "geometry/outline.h"

typedef struct {
    Complex start, end, tangent;
    double length;
    int64_t previous, next; // in its loop
    int loop;
} Segment;

// The unit normal that points into the fluid.
static inline Complex segment_normal(const Segment *segment) {
    return -left_of(segment->tangent);
}

static inline Complex segment_middle(const Segment *segment) {
    return (segment->start + segment->end) / 2;
}

// Of the tangent, at the start of a segment.
static inline double segment_turn(const Segment *segments, int64_t i) {
    return angle_between(segments[segments[i].previous].tangent, segments[i].tangent);
}

static inline Bounds segment_bounds(const Segment *segment) {
    return bounds_add(bounds_add(NO_BOUNDS, creal(segment->start), cimag(segment->start)),
                      creal(segment->end), cimag(segment->end));
}

// Zeroed, it is empty, and has no period.
typedef struct {
    double period; // along x1, with which they all repeat
    int64_t count;
    int loops;
    Segment *segment;
    Bounds *boxes; // of the tree's nodes; the first holds all
} Segments;

// The last segment ends at the first point plus `shift`, which is 0 or a period.
Status segments_add_loop(Segments *segments, const Outline *outline, double shift, Error *error);

// Builds the tree, after the last loop.
Status segments_index(Segments *segments, Error *error);

void segments_release(Segments *segments);

// The segment that lies `*along` its loop from the start of another. What is left of that distance
// stays in `*along`.
int64_t segments_walk(const Segments *segments, int64_t from, double *along);

// Is given a segment's index, and the shift of its periodic image. Returns whether to go on.
typedef bool SegmentVisitor(void *context, int64_t index, double shift);

// Visits, in a fixed order, every image whose rectangle meets `region`. False if it was stopped.
bool segments_visit(const Segments *segments, Bounds region, SegmentVisitor *visit, void *context);

// The distance from a point to the nearest segment.
double segments_distance(const Segments *segments, Complex point);

// How many times the loops go round a point, anticlockwise.
int segments_winding(const Segments *segments, Complex point);

// Whether any segment passes through a rectangle.
bool segments_cut(const Segments *segments, Bounds region);

// Where two loops, or two parts of one, come close.
typedef struct {
    double distance;
    Complex place;
    int loops[2];
} Approach;

// Finds two segments that cross or touch, and are not neighbours.
bool segments_find_crossing(const Segments *segments, Approach *crossing);

// The narrowest gap that the fluid passes through, if it is below `widest`: between two loops, or
// between parts of one that face each other. Otherwise its distance is infinite.
Approach segments_narrowest_gap(const Segments *segments, double widest);
