// A solution's vorticity as a field: its values, and its integrals without the noise's share.
#pragma once

#include "measure/projection.h"
#include "scheme/solution.h"
#include "velocity/images.h"

// Working memory. Zeroed, it is ready for use.
typedef struct {
    FoldedPoints folded;
    Projection projection;
    Buffer values;
} VorticityFit;

typedef struct {
    Integrals flow, noise;
} VorticityIntegrals;

// The splines are `coarseness` times as far apart as for the history. Where the noise would hide
// the flow on them, they are spaced further.
Status vorticity_integrals(VorticityFit *fit, const Solution *solution, double coarseness,
                           VorticityIntegrals *integrals);

// Sets u1 of this rank's `points` to ω, which is 0 outside the fluid.
Status vorticity_sample(VorticityFit *fit, const Solution *solution, Batch points);

void vorticity_fit_release(VorticityFit *fit);
