// Vortex dipoles that correct the slip for the depth of the emitted sheet.
//
// A sheet is solved for as if it lay on the boundary, but is emitted with a depth, which would
// leave a slip of first order in the step. While the slip is computed, a dipole on each panel
// represents the difference: a vortex at the sheet's mean depth, and its opposite on the boundary.
// Its strength is that of the sheet which the previous θ would emit. Nothing here is collective.
#pragma once

#include "boundary/surfaces/emission_rays.h"
#include "boundary/wall_state.h"
#include "particles/particles.h"

// Each function resizes `dipoles` and fills it for the panels in `local`.
Status depth_dipoles_on_surfaces(const EmissionRays *rays, const double *theta, Range local,
                                 double nu_dt, Particles *dipoles, Error *error);
Status depth_dipoles_on_wall(const WallState *wall, bool is_periodic, Range local, double nu_dt,
                             Particles *dipoles, Error *error);
