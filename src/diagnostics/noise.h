// A stand-in for the noise in the particles: a field with no mean, and about the same spectrum. Its
// energy and enstrophy are the noise's share of the particles' own.
#pragma once

#include "diagnostics/projection.h"
#include "scheme/context.h"

// Not collective.
bool noise_can_be_estimated(const StepContext *context);

// How far from a particle the stand-in may put circulation. Not collective.
double noise_reach(const StepContext *context);

// Spreads the stand-in for `particles`, the state's set number `set`, onto the projection's nodes.
void noise_spread(const StepContext *context, const Particles *particles, int set,
                  const Projection *projection);
