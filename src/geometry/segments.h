// Closed loops of line segments, with a bounding volume hierarchy (BVH) for distance, winding
// number and intersection queries. The loops may repeat along x1. The fluid is on each segment's
// right. Nothing here is collective.
#pragma once

#include "geometry/outline.h"

typedef struct {
    Complex start, end, tangent;
    double length;
    int64_t previous, next; // indices of its neighbours in its loop
    int loop;
} Segment;

// The unit normal that points into the fluid.
static inline Complex segment_normal(const Segment *segment) {
    return -left_of(segment->tangent);
}

static inline Complex segment_middle(const Segment *segment) {
    return (segment->start + segment->end) / 2;
}

// The angle through which the tangent turns at the start of segment i.
static inline double segment_turning_angle(const Segment *segments, int64_t i) {
    return angle_between(segments[segments[i].previous].tangent, segments[i].tangent);
}

static inline Bounds segment_bounds(const Segment *segment) {
    return bounds_add(bounds_add(NO_BOUNDS, creal(segment->start), cimag(segment->start)),
                      creal(segment->end), cimag(segment->end));
}

// Zeroed, it is empty, and has no period.
typedef struct {
    double period; // they all repeat along x1 with this period, unless it is 0
    int64_t count;
    int loops;
    Segment *segment;
    Bounds *boxes; // bounding boxes of the BVH's nodes, with the root first
} Segments;

// Appends an outline as a loop. Its last segment ends at the first point plus `shift`, which is 0
// or ± the period.
Status segments_add_loop(Segments *segments, const Outline *outline, double shift, Error *error);

// Builds the BVH. Call it after the last loop has been added.
Status segments_index(Segments *segments, Error *error);

void segments_release(Segments *segments);

// Moves the arc length `*along` from the start of segment `from`. Returns the segment that it
// reaches, and leaves the distance along that segment in `*along`.
int64_t segments_walk(const Segments *segments, int64_t from, double *along);

// How a loop turns within an arc length to each side of the start of a segment.
typedef struct {
    double angle;          // positive where convex
    int64_t before, after; // the segments on which that arc begins and ends
} Bend;

Bend segments_bend(const Segments *segments, int64_t i, double reach);

// A callback that takes a segment's index and the shift of its periodic image. It returns false to
// stop the traversal.
typedef bool SegmentVisitor(void *context, int64_t index, double shift);

// Visits, in a fixed order, every periodic image of a segment whose bounding box meets `region`.
// Returns false if the visitor stopped it.
bool segments_visit(const Segments *segments, Bounds region, SegmentVisitor *visit, void *context);

// The same, for the square that reaches `radius` from a point.
bool segments_visit_near(const Segments *segments, Complex point, double radius,
                         SegmentVisitor *visit, void *context);

// The distance from a point to the nearest segment.
double segments_distance(const Segments *segments, Complex point);

// The distance along a unit `direction` to the first segment that the ray meets from the fluid
// side. It is infinite if there is none within `range`.
double segments_cast_ray(const Segments *segments, Complex origin, Complex direction, double range);

// The winding number of the loops around a point, counted anticlockwise.
int segments_winding(const Segments *segments, Complex point);

// Whether any segment passes through a rectangle.
bool segments_intersect(const Segments *segments, Bounds region);

// The closest approach of two loops, or of two parts of one loop.
typedef struct {
    double distance;
    Complex place;
    int loops[2];
} ClosestApproach;

// Returns whether two segments that are not neighbours cross or touch, and if so where.
bool segments_find_crossing(const Segments *segments, ClosestApproach *crossing);

// Returns the narrowest fluid gap between two loops, or between parts of one loop that face each
// other. Its distance is infinite if no gap is narrower than `widest`.
ClosestApproach segments_narrowest_gap(const Segments *segments, double widest);
