// Places the particles of a vortex sheet beside curved surfaces, along the panels' emission rays.
// The depths follow the flat wall's profile (boundary/diffusion.h), corrected to first order in the
// curvature κ. Beside a convex surface, ω = θ (1 - κd/2) erfc(d / 2√(ν dt)) fills an area that
// grows as 1 + κd, which adds both to the sheet's strength and to its depths. Nothing here is
// collective.
#pragma once

#include "boundary/sheet.h"
#include "boundary/surfaces/emission_rays.h"

// Returns the strength of a panel's sheet relative to that on a flat wall with the same θ.
double curved_sheet_factor(const EmissionRays *rays, int64_t panel, double nu_dt);

// How the sheet of one panel is distributed.
typedef struct {
    int64_t panel;
    double depth_scale;    // 2√(ν dt), corrected for the curvature and for θ's change in time
    double relative_slope; // the change in strength over half the panel, relative to the mean
} PanelSheet;

PanelSheet panel_sheet_of(const Surfaces *surfaces, const Sheet *sheet, int64_t panel,
                          double nu_dt);

// Returns the point that has the fraction `before` of the panel's sheet behind it, at a depth in
// units of 2√(ν dt).
Complex sheet_point(const EmissionRays *rays, PanelSheet shape, double before, double depth);

// Maps a range of particles to their positions in the fluid. On entry, x1 is a panel's index plus
// the fraction along it, and -x2 is the fraction of the sheet that lies further out.
// `speeds` has each panel's own speed.
void place_sheet_on_panels(const EmissionRays *rays, const Sheet *sheet, const double *speeds,
                           double nu_dt, Particles *particles, Range range);
