// Finds the points that are near panels. Neighbours in an array are mostly neighbours in the plane,
// so the search goes by blocks. What is found for a point never depends on its block. Not
// collective.
#pragma once

#include "geometry/segments.h"
#include "particles/batch.h"

enum { NEAR_BLOCK = 32 };

// An image of a panel, and the rectangle around it.
typedef struct {
    int64_t index;
    double shift;
    Bounds box;
} NearPanel;

typedef struct {
    int64_t first;
    int count;
    const double *x1, *x2; // from the first on
    Bounds bounds;         // of them
    const Segments *panels;
    const NearPanel
        *listed; // all that are within the reach of the search; NULL if those are too many
    int listed_count;
} NearBlock;

typedef void BlockVisitor(void *context, const NearBlock *block);

// Visits the blocks of `points`, which are finite, that may have a panel within `reach`.
void near_blocks(const Segments *panels, const Batch *points, double reach, BlockVisitor *visit,
                 void *context);

// Visits, in a fixed order, the panels that meet a region within the reach of the block's search.
void near_panels(const NearBlock *block, Bounds region, SegmentVisitor *visit, void *context);

// The nearest place on the panels.
typedef struct {
    int64_t panel;   // -1 if there is none within reach
    double along;    // from its start
    double distance; // negative in the solid
    Complex offset;  // from there to the point
} ClosestPoint;

void near_closest_points(const NearBlock *block, double reach, ClosestPoint *closest);

// A point in a panel's own axes: from its start along it, and to its left, which is the solid.
static inline Complex panel_coordinates(const Segment *panel, double x1, double x2) {
    const Complex from_start = complex_of(x1 - creal(panel->start), x2 - cimag(panel->start));
    return complex_of(dot(panel->tangent, from_start), cross(panel->tangent, from_start));
}

static inline double squared_distance_in(Complex coordinates, double length) {
    return square(creal(coordinates) - clamp(creal(coordinates), 0, length)) +
           square(cimag(coordinates));
}

// The angle under which a point sees a panel, positive from the left. It is atan2 to 2e-8
// (Abramowitz and Stegun, 4.4.49), in a form that vectorises.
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
