// The bodies, the enclosure and a channel's second wall, cut into straight panels. Nothing here is
// collective.
#pragma once

#include "geometry/domain.h"

enum { MAX_PANELS = 16384 };

typedef enum { SURFACE_BODY, SURFACE_ENCLOSURE, SURFACE_SECOND_WALL } SurfaceRole;

typedef struct {
    SurfaceRole role;
    Range panels;
    double length;
} Surface;

// What a panel's segment does not tell.
typedef struct {
    double arc;       // the length of its surface before it
    double turn;      // of the tangent at its start; positive where the solid is convex
    bool has_corner;  // at its start
    double curvature; // of the curve that it stands for, without the corners
} PanelShape;

// Zeroed, there are none. The bodies come first. A surface's number is its panels' loop.
typedef struct {
    int count, body_count;
    Surface *surface;
    Segments panels;
    PanelShape *shape;
} Surfaces;

// Panels are at most `width` long, and shorter where an outline bends. Refuses (BAD_INPUT) more
// than MAX_PANELS. Release the surfaces whatever the outcome.
Status surfaces_build(const Domain *domain, double width, Surfaces *surfaces, Error *error);
void surfaces_release(Surfaces *surfaces);

// The two points of Gauss's rule on a panel lie at these shares of its length.
static const double GAUSS_POINTS[2] = {0.21132486540518712, 0.78867513459481288};

static inline Complex gauss_point(const Segment *panel, int which) {
    return panel->start + GAUSS_POINTS[which] * (panel->end - panel->start);
}

// The panel that is reported in a panel's place. A mirrored surface is reported from its other end,
// so that the fluid is still on the right.
static inline int64_t panel_reported(const Surfaces *surfaces, double side, int64_t panel) {
    const Range own = surfaces->surface[surfaces->panels.segment[panel].loop].panels;
    return side > 0 ? panel : 2 * own.first + own.count - 1 - panel;
}

static inline Complex panel_reported_point(const Surfaces *surfaces, double side, int64_t panel) {
    const Complex middle =
        segment_middle(&surfaces->panels.segment[panel_reported(surfaces, side, panel)]);
    return side > 0 ? middle : conj(middle);
}

// The rate at which `values`, one for each panel, change along one. Corners are not looked across.
double surfaces_slope(const Surfaces *surfaces, const double *values, int64_t panel);

// Their mean around a panel, with a weight that falls to 0 at `reach`. Nor does this pass a corner.
typedef struct {
    double mean;
    double room; // the share of that weight for which there is room between the corners
} Smoothed;

Smoothed surfaces_smooth(const Surfaces *surfaces, const double *values, int64_t panel,
                         double reach);
