// A solution's vorticity as a field: its values, and its integrals without the noise's share.
#pragma once

#include "measure/projection.h"
#include "scheme/solution.h"
#include "velocity/images.h"

// Working memory. Zeroed, it is ready for use.
typedef struct {
    FoldedPoints folded;
    Projection projection;
} VorticityFit;

Status vorticity_integrals(VorticityFit *fit, const Solution *solution, Integrals *integrals);

// Sets u1 of this rank's `points` to ω, which is 0 outside the fluid, and spoils their u2.
Status vorticity_sample(VorticityFit *fit, const Solution *solution, Batch points);

void vorticity_fit_release(VorticityFit *fit);
