// A fit over the whole plane would smear the jump of ω at a surface. So ω is cut in two, by weights
// whose squares add up to 1. The bulk vanishes smoothly at the surfaces. The rest lies in a strip
// along each, which is straightened out and fitted as a periodic flat wall. Nothing here is
// collective.
//
// The weights keep ∫ω², and reading the parts back with the same weights gives ω.
#pragma once

#include "geometry/surfaces.h"
#include "particles/batch.h"

typedef struct {
    int64_t index; // among the points that were mapped
    int surface;
    double x1, x2; // in its strip
    double weight;
} StripPoint;

// Zeroed, it is ready for use.
typedef struct {
    const Surfaces *surfaces;
    double width;
    Buffer starts; // the x1 in its strip of each panel's start, and then each strip's period
} Strips;

// Some points, cut in two. Zeroed, it is ready for use.
typedef struct {
    double *bulk_weights; // one for each
    StripPoint *near;     // those that are in a strip, in the same order
    int64_t near_count;
    Buffer weight_storage, near_storage;
} StripMap;

Status strips_lay(Strips *strips, const Surfaces *surfaces, double width, Error *error);
double strip_period(const Strips *strips, int surface);
Status strips_map(const Strips *strips, const Batch *points, StripMap *map, Error *error);

void strip_map_release(StripMap *map);
