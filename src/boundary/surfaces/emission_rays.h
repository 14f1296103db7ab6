// The rays along which the panels emit their vortex sheet. They are the normals, except in two
// places. Within a diffusion length of a corner they turn towards its bisector, so that they fan
// out around a convex corner and do not cross in a concave one. Where they would soon meet another
// surface, as in a notch, they stop short of it. Nothing here is collective.
#pragma once

#include "geometry/surfaces.h"

typedef struct {
    // The angles by which the corners behind the panel turn the ray at its start, and those ahead
    // turn the ray at its end. They are positive for convex corners, and decay along the panel.
    double from_behind, from_ahead;
    double greatest_depth[2]; // of each half of the panel; infinite if nothing is in the way
    double area_factor;       // the area that the rays fill, relative to that of parallel rays
} PanelRays;

// The caller provides the array, and zeroes `diffusion_length` whenever the surfaces have changed.
typedef struct {
    const Surfaces *surfaces;
    double diffusion_length; // the rounded √(ν dt) for which the rays were laid
    PanelRays *of_panel;
} EmissionRays;

// Lays the rays for a step, unless they suit it already.
void emission_rays_update(EmissionRays *rays, double nu_dt);

// Returns the offset from the surface of a particle that a flat wall would emit at `depth`. `along`
// is the fraction of the panel's length at which it starts.
Complex emission_offset(const EmissionRays *rays, int64_t panel, double along, double depth);
