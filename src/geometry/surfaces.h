// The panel discretisation of the bodies, the enclosure and a channel's second wall, for the
// boundary element method, with differentiation and smoothing along the panels. Nothing here is
// collective.
#pragma once

#include "geometry/domain.h"
#include "geometry/panel_nodes.h"

enum { MAX_PANELS = 16384 };

typedef enum { SURFACE_BODY, SURFACE_ENCLOSURE, SURFACE_SECOND_WALL } SurfaceRole;

typedef struct {
    SurfaceRole role;
    Range panels;
    double length;
} Surface;

// The geometry of the surface at a panel, beyond that of its straight segment.
typedef struct {
    double arc;           // arc length from the start of the surface
    double turning_angle; // of the tangent at its start; positive where convex
    bool has_corner;      // whether it starts at a corner
    double curvature;     // curvature of the underlying curve, excluding corners
    bool is_near_corner;  // within about a blob of a corner, a sharp bend or a jump in speed
} PanelShape;

// It owns its arrays. Zeroed, there are none. The bodies come first, and a surface's index is the
// `loop` of its panels.
typedef struct {
    int count, body_count;
    Surface *surface;
    Segments panels;
    PanelShape *shape;
    bool has_corners; // some panel is near a corner
} Surfaces;

// Panels are shorter where an outline bends, and towards sharp corners. Refuses (BAD_INPUT) more
// than MAX_PANELS. Release the surfaces whatever the outcome.
Status surfaces_build(const Domain *domain, PanelLengths lengths, Surfaces *surfaces, Error *error);
void surfaces_release(Surfaces *surfaces);

// Marks the panels around the start of `panel` as near a corner, for the longest panel `width`.
void surfaces_mark_corner(Surfaces *surfaces, int64_t panel, double width);

// The nodes of two-point Gauss-Legendre quadrature, as fractions of a panel's length.
static const double GAUSS_POINTS[2] = {0.21132486540518712, 0.78867513459481288};

static inline Complex gauss_point(const Segment *panel, int which) {
    return panel->start + GAUSS_POINTS[which] * (panel->end - panel->start);
}

// Maps a panel's index in the output to its index in the solver. A mirrored surface is reported in
// reverse, so that the fluid is still on the right.
static inline int64_t panel_reported(const Surfaces *surfaces, double side, int64_t panel) {
    const Range own = surfaces->surface[surfaces->panels.segment[panel].loop].panels;
    return side > 0 ? panel : 2 * own.first + own.count - 1 - panel;
}

static inline Complex panel_reported_point(const Surfaces *surfaces, double side, int64_t panel) {
    const Complex middle =
        segment_middle(&surfaces->panels.segment[panel_reported(surfaces, side, panel)]);
    return side > 0 ? middle : conj(middle);
}

// The derivative along the surface of `values`, one for each panel. The finite difference does not
// cross a corner.
double surfaces_slope(const Surfaces *surfaces, const double *values, int64_t panel);

// The mean of `values` around a panel, with a triangular weight that falls to 0 at the distance
// `reach`. The window stops at corners.
double surfaces_smooth(const Surfaces *surfaces, const double *values, int64_t panel, double reach);
