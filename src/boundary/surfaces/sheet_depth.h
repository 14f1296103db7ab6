// A sheet is found as if it lay on the surface, but is emitted with a depth, and so would leave a
// slip of first order in the step. Pairs of vortices stand for that difference while the slip is
// found: one at the mean depth, and its opposite on the surface. The last θ tells how strong they
// are. Not collective.
#pragma once

#include "boundary/boundary.h"

// Fills `pairs` for the panels `mine`.
Status sheet_depth_pairs(const Surfaces *surfaces, Range mine, const double *theta, double nu_dt,
                         Particles *pairs, Error *error);
