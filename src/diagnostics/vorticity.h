// A solution's vorticity as a field: its values, and its integrals without the noise's share.
#pragma once

#include "diagnostics/fit.h"
#include "diagnostics/strips.h"

// Working memory. Zeroed, it is ready for use.
typedef struct {
    Fit fit; // after the integrals, it holds the solution's own particles
    Strips strips;
    StripMap maps[SET_COUNT + 1];          // of the sets, and of the points that are sampled
    Particles straightened[SET_COUNT + 1]; // those that lie in one strip
} VorticityFit;

Status vorticity_integrals(VorticityFit *fit, const Solution *solution,
                           VorticityIntegrals *integrals);

// The energy that splines half a blob apart hold, and splines a blob apart do not. `integrals` are
// the flow's.
Status vorticity_fine_energy(VorticityFit *fit, const Solution *solution,
                             const Integrals *integrals, double *energy);

// Sets u1 of this rank's `points` to ω. It is 0 beyond the flat wall, and means nothing in other
// solids.
Status vorticity_sample(VorticityFit *fit, const Solution *solution, Batch points);

void vorticity_fit_release(VorticityFit *fit);
