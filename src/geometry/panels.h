// A part of the flat wall, cut into equal panels. Nothing here is collective.
#pragma once

#include "geometry/domain.h"

typedef struct {
    double start, width; // the x1 at which the first begins, and the width of each
    int64_t count;
} Panels;

static inline double panel_centre(Panels panels, int64_t panel) {
    return panels.start + ((double)panel + 0.5) * panels.width;
}

// The part of a panel on which the fluid sticks, and that part's share of the panel.
Span panel_sticking_part(const Domain *domain, Panels panels, int64_t panel);
double panel_sticking_share(const Domain *domain, Panels panels, int64_t panel);

// Interpolates `values`, one for each panel, at x1. They are 0 beyond the panels.
double panels_value(Panels panels, const double *values, double period, double x1);
