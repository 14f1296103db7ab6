// The stretch of wall that is kept from slipping, cut into equal panels.
#pragma once

#include "base/team.h"
#include "velocity/law.h"

typedef struct {
    double start, width;
    int64_t count;
} Panels;

static inline double panel_centre(Panels panels, int64_t i) {
    return panels.start + ((double)i + 0.5) * panels.width;
}

// Panels no wider than `width` that tile [low, high], unless that takes very many. Not collective.
Panels panels_across(double low, double high, double width);

// Panels for an open wall: under the vorticity, with a margin in which its slip dies away. Vortices
// below `layer_depth` cannot have diffused from the wall, and are covered however weak they are.
Panels panels_under(Team *team, Batches batches, double layer_depth, double width);

// Interpolates values given on the panels; they are 0 beyond them. Not collective.
double panels_value(Panels panels, const double *values, double period, double x1);
