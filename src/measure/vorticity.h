// The solver's vorticity as a field: its values, and its integrals without the noise's share.
#pragma once

#include "measure/projection.h"
#include "scheme/solver.h"

Status vorticity_integrals(Solver *solver, Projection *projection, Integrals *integrals);

// Sets u1 of this rank's `points` to ω, which is 0 above the wall, and spoils their u2.
Status vorticity_sample(Solver *solver, Projection *projection, const Batch *points);
