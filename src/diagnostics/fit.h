// Particles as a field, in a half plane or in the whole plane: its values, and its integrals
// without the noise's share.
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

// Borrows all that it points to.
typedef struct {
    const StepContext *context;
    double period;
    bool has_wall;
    double far;            // as in a ProjectionSetup
    const Particles *sets; // SET_COUNT of them, which show the noise
    Batch batches[VORTICITY_BATCHES];
} FitField;

typedef struct {
    Integrals flow, noise;
} VorticityIntegrals;

// The splines are `coarseness` times half a blob apart. Where the noise would hide the flow on
// them, they are spaced further.
Status fit_integrals(Fit *fit, const FitField *field, double coarseness,
                     VorticityIntegrals *integrals);

// Sets u1 of this rank's `points` to ω, which is 0 beyond the wall.
Status fit_sample(Fit *fit, const FitField *field, Batch points);

void fit_release(Fit *fit);
