// Reconstructs a solution's vorticity field from its particles in any domain, by combining spline
// fits of the bulk and of the boundary strips. It gives point values, and the integrals with the
// sampling noise subtracted. The functions that return a Status are collective.
#pragma once

#include "diagnostics/boundary_strips.h"
#include "diagnostics/spline_fit.h"

// Working memory. Zeroed, it is ready for use.
typedef struct {
    Fit fit; // after vorticity_integrals(), it holds the solution's own particles
    BoundaryStrips strips;
    StripMap maps[SET_COUNT + 1];          // for each particle set, and for the sample points
    Particles strip_points[SET_COUNT + 1]; // the points of one strip, in its coordinates
} VorticityFit;

Status vorticity_integrals(VorticityFit *fit, const Solution *solution,
                           VorticityIntegrals *integrals);

// Computes the energy that splines δ/2 apart hold and splines δ apart do not. `integrals` are the
// flow's, from vorticity_integrals().
Status vorticity_fine_energy(VorticityFit *fit, const Solution *solution,
                             const Integrals *integrals, double *energy);

// Sets u1 of this rank's `points` to ω. It is 0 beyond the flat wall, and undefined in other
// solids.
Status vorticity_sample(VorticityFit *fit, const Solution *solution, Batch points);

void vorticity_fit_release(VorticityFit *fit);

// Returns the energy of u - U in the bodies, which the integrals leave out. It is not collective.
double energy_in_bodies(const Solution *solution);
