// Reconstructs a vorticity field from particles by a least-squares spline fit, in a half plane or
// the whole plane. It gives point values, and the energy and enstrophy with the sampling noise
// subtracted. The functions that return a Status are collective.
#pragma once

#include "diagnostics/projection.h"
#include "scheme/solution.h"
#include "velocity/images.h"

// Working memory. Zeroed, it is ready for use.
typedef struct {
    FoldedPoints folded;
    Projection projection;
    Buffer values;
} Fit;

// The particles to fit, and their domain. It borrows all that it points to.
typedef struct {
    const StepContext *context;
    double period;
    bool has_wall;
    double far;            // as in a ProjectionSetup
    const Particles *sets; // SET_COUNT sets, from which the noise is estimated; or NULL
    Batch batches[VORTICITY_BATCHES];
} FitField;

// Returns the field of all a solution's particles. It is not collective.
FitField fit_field_of(const Solution *solution);

typedef struct {
    Integrals flow, noise;
} VorticityIntegrals;

// Computes the integrals on splines that are `coarseness` × δ/2 apart. They are spaced further
// where noise would dominate.
Status fit_integrals(Fit *fit, const FitField *field, double coarseness,
                     VorticityIntegrals *integrals);

// Sets u1 of this rank's `points` to ω, which is 0 beyond the wall.
Status fit_sample(Fit *fit, const FitField *field, Batch points);

void fit_release(Fit *fit);
