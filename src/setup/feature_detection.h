// Feature detection for adaptive quadrature: finds the small features of an input field and tags
// them for refinement, so that integration cannot miss them.
//
// The box is sampled at 1025 points along each axis, or at 32,769 if the field varies along only
// one. That finds any feature down to 1e-3 of the box. A smaller smooth one is found by its tail: a
// local search for the peak starts from each sample that stands far above its neighbours.
#pragma once

#include "base/comm.h"
#include "flow/vorticity_field.h"

// A region in which the cells of the base mesh must be no larger than `sizes`, along each axis.
typedef struct {
    Bounds bounds;
    double sizes[2];
} RefinementRegion;

// The features of a field at all the times that were searched, and the base mesh that is built from
// them. Every rank holds the same. Zeroed, it is empty.
typedef struct {
    uint8_t *levels; // refinement level of each pair of sample intervals in each block
    Buffer regions, base_cells;
    int64_t region_count;
} DetectedFeatures;

// Adds the features that the field has at `time`. It is collective.
Status features_detect(Comm *comm, const VorticityField *field, double time,
                       DetectedFeatures *features);

// Adds one refinement region. It is not collective.
Status features_add_region(DetectedFeatures *features, RefinementRegion region, Error *error);

// Whether the search has refined anywhere to its finest level, as it does at a jump. It is not
// collective.
bool features_reach_finest_level(const DetectedFeatures *features);

void features_release(DetectedFeatures *features);
