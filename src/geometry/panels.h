// A uniform grid of panels on the flat wall, with linear interpolation of values on them. Nothing
// here is collective.
#pragma once

#include "geometry/domain.h"

typedef struct {
    double start, width; // x1 at which the first panel begins, and the width of each
    int64_t count;
} Panels;

static inline double panel_centre(Panels panels, int64_t panel) {
    return panels.start + ((double)panel + 0.5) * panels.width;
}

// The interval of a panel on which no slip holds, and that interval's fraction of the panel.
Span panel_sticking_part(const Domain *domain, Panels panels, int64_t panel);
double panel_sticking_share(const Domain *domain, Panels panels, int64_t panel);

// Interpolates `values`, one for each panel, at x1. They are 0 beyond the panels.
double panels_value(Panels panels, const double *values, double period, double x1);
