// Finds the small features of a field, so that integration cannot step over them.
//
// The box is sampled at 1025 points along each axis, or at 32,769 if the field varies along only
// one. That finds any feature down to 1e-3 of the box. A smooth one is found by its tail: from a
// sample that stands far above its neighbours, a search climbs to the peak.
#pragma once

#include "base/comm.h"
#include "flow/vorticity_field.h"

// A region in which tiles must be no larger than this, along each axis.
typedef struct {
    Bounds bounds;
    double sizes[2];
} RefinementRegion;

// What has been seen of a field, at any of the times that were searched. Zeroed, it is empty.
typedef struct {
    uint8_t *depths; // for each pair of sample spacings: how often its block must be halved
    Buffer regions, tiles;
    int64_t region_count;
} Features;

// Adds what the field shows at `time`.
Status features_find(Comm *comm, const VorticityField *field, double time, Features *features);

// Not collective.
Status features_add_region(Features *features, RefinementRegion region, Error *error);

void features_release(Features *features);
