// A neighbour search between points and panels, with closest-point queries. Consecutive points in
// an array are mostly neighbours in the plane, so the search handles them in blocks. The result for
// a point never depends on its block. Nothing here is collective.
#pragma once

#include "geometry/segments.h"
#include "particles/batch.h"

enum { NEAR_BLOCK = 32 };

// A periodic image of a panel, shifted along x1, and its bounding box.
typedef struct {
    int64_t index;
    double shift;
    Bounds box;
} NearPanel;

// Up to NEAR_BLOCK consecutive points of a batch, and the panels near them.
typedef struct {
    int64_t first;
    int count;
    const double *x1, *x2; // start at the point `first`
    Bounds bounds;         // the points' bounding box
    const Segments *panels;
    // The panels within the search radius, or NULL if there are too many to list.
    const NearPanel *listed;
    int listed_count;
} NearBlock;

typedef void BlockVisitor(void *context, const NearBlock *block);

// Visits each block of `points` that may have a panel within `radius`. The points must be finite.
void visit_blocks_near_panels(const Segments *panels, const Batch *points, double radius,
                              BlockVisitor *visit, void *context);

// Visits, in a fixed order, the panels that overlap `region`, which must lie within the radius of
// the search that found the block.
void visit_panels_near_block(const NearBlock *block, Bounds region, SegmentVisitor *visit,
                             void *context);

// The point on the panels that is closest to a given point.
typedef struct {
    int64_t panel;   // -1 if there is none within the radius
    double along;    // the distance from the panel's start
    double distance; // negative in the solid
    Complex offset;  // from the closest point to the given one
} ClosestPoint;

// Sets the closest point for each of the block's points.
void find_closest_points(const NearBlock *block, double radius, ClosestPoint *closest);

// Returns a point in a panel's local coordinates: the distance along the panel from its start, and
// the distance to its left, which is the solid side.
static inline Complex panel_coordinates(const Segment *panel, double x1, double x2) {
    const Complex from_start = complex_of(x1 - creal(panel->start), x2 - cimag(panel->start));
    return complex_of(dot(panel->tangent, from_start), cross(panel->tangent, from_start));
}

// Returns the squared distance from a panel of a point in its local coordinates.
static inline double squared_distance_in(Complex coordinates, double length) {
    return square(creal(coordinates) - clamp(creal(coordinates), 0, length)) +
           square(cimag(coordinates));
}

// Returns the angle that a panel subtends at a point, positive on the panel's left. It approximates
// atan2 to 2e-8 (Abramowitz and Stegun, 4.4.49), in a form that vectorises.
static inline double angle_subtended(Complex coordinates, double length) {
    static const double TERMS[] = {0.0028662257,  -0.0161657367, 0.0429096138,
                                   -0.0752896400, 0.1065626393,  -0.1420889944,
                                   0.1999355085,  -0.3333314528, 1};
    const double y = cimag(coordinates) * length,
                 x = creal(coordinates) * (creal(coordinates) - length) +
                     square(cimag(coordinates));
    const double ratio = min(fabs(x), fabs(y)) / max(max(fabs(x), fabs(y)), 1e-300);
    double angle = 0;
    for (int k = 0; k < COUNT_OF(TERMS); k++)
        angle = angle * square(ratio) + TERMS[k];
    angle = fabs(y) > fabs(x) ? PI / 2 - angle * ratio : angle * ratio;
    angle = x < 0 ? PI - angle : angle;
    return y > 0 ? angle : -angle;
}
