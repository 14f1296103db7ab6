// A sheet is found as if it lay on the boundary, but is emitted with a depth, and so would leave a
// slip of first order in the step. Pairs of vortices stand for that difference while the slip is
// found: one at the mean depth, and its opposite on the boundary. The last θ tells how strong they
// are. Not collective.
#pragma once

#include "boundary/wall_state.h"
#include "geometry/surfaces.h"
#include "particles/particles.h"

// Each fills `pairs` for the panels `mine`.
Status depth_pairs_on_surfaces(const Surfaces *surfaces, const double *theta, Range mine,
                               double nu_dt, Particles *pairs, Error *error);
Status depth_pairs_on_wall(const WallState *wall, bool is_periodic, Range mine, double nu_dt,
                           Particles *pairs, Error *error);
