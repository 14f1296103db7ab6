// A partition of unity that splits the vorticity into a bulk part and a strip along each surface,
// because a fit over the whole plane would smear the jump of ω at a surface. The bulk vanishes
// smoothly at the surfaces. Each strip is mapped to boundary-fitted coordinates, and fitted as a
// periodic flat wall. Nothing here is collective.
//
// The squares of the two weights add up to 1. The split therefore preserves ∫ω², and summing the
// parts with the same weights recovers ω.
#pragma once

#include "geometry/surfaces.h"
#include "particles/batch.h"

typedef struct {
    int64_t index; // its index among the mapped points
    int surface;
    double x1, x2; // its coordinates along and across the strip
    double weight;
} StripPoint;

// Zeroed, it is ready for use.
typedef struct {
    const Surfaces *surfaces;
    double width;
    Buffer starts; // the x1 in its strip of each panel's start, and then each strip's period
} BoundaryStrips;

// The split of some points between the bulk and the strips. Zeroed, it is ready for use.
typedef struct {
    double *bulk_weights; // one for each point
    StripPoint *near;     // the points that lie in a strip, in their original order
    int64_t near_count;
    Buffer weight_storage, near_storage;
} StripMap;

Status strips_build(BoundaryStrips *strips, const Surfaces *surfaces, double width, Error *error);
double strip_period(const BoundaryStrips *strips, int surface);
Status strips_map(const BoundaryStrips *strips, const Batch *points, StripMap *map, Error *error);

void strip_map_release(StripMap *map);
