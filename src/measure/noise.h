// A stand-in for the noise in the particles: a field with no mean, and about the same spectrum. Its
// energy and enstrophy are the noise's share of the particles' own.
#pragma once

#include "measure/projection.h"
#include "scheme/internal.h"

// Not collective.
bool noise_can_be_estimated(const Solver *solver);

// How far from a particle the stand-in may put circulation. Not collective.
double noise_reach(const Solver *solver);

// Spreads the stand-in for one of the state's sets onto the projection's nodes.
void noise_spread(Solver *solver, int set, const Projection *projection);
