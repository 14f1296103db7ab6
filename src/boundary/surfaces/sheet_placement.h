// Places the particles of a vortex sheet beside curved surfaces, along the panels' normals. The
// depths follow the flat wall's profile (boundary/diffusion.h), corrected to first order in the
// curvature κ. Beside a convex surface, ω = θ (1 - κd/2) erfc(d / 2√(ν dt)) fills an area that
// grows as 1 + κd, which adds both to the sheet's strength and to its depths. Nothing here is
// collective.
#pragma once

#include "boundary/sheet.h"
#include "flow/flow.h"

// Returns the strength of a panel's sheet relative to that on a flat wall with the same θ.
double curved_sheet_factor(const Surfaces *surfaces, int64_t panel, double nu_dt);

// Maps a range of particles to their positions in the fluid. On entry, x1 is a panel's index plus
// the fraction along it, and -x2 is the fraction of the sheet that lies further out.
void place_sheet_on_panels(const Flow *flow, const Sheet *sheet, double nu_dt, Particles *particles,
                           Range range);
