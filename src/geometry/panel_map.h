// Linear interpolation between two panellings of corresponding surfaces, whose shapes may differ.
// Two points correspond if they lie equally far through their outlines' vertices, so a corner goes
// to the same corner. Nothing here is collective.
#pragma once

#include "geometry/surfaces.h"

// The panels of one flow. `solids` is NULL if its only surface is a second wall.
typedef struct {
    const Solids *solids;
    const Surfaces *surfaces;
} Panelling;

typedef struct {
    int64_t before, after; // the panels between whose middles it lies
    double weight;         // of `after`
} PanelStencil;

// Panels are numbered as they are reported (panel_reported()). Zeroed, it is empty.
typedef struct {
    int64_t source_count, target_count;
    PanelStencil *stencils; // one for each panel of the target
} PanelMap;

// Both must have the same number of surfaces. Release the map whatever the outcome.
Status panel_map_build(Panelling source, Panelling target, double side, PanelMap *map,
                       Error *error);
void panel_map_release(PanelMap *map);

void panel_map_apply(const PanelMap *map, const double *source, double *target);
