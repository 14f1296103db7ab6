// Estimates the Monte Carlo noise in the particles' vorticity, as a surrogate field with zero mean
// and about the same spectrum. The surrogate's energy and enstrophy estimate the noise's bias in
// those of the particles.
#pragma once

#include "diagnostics/projection.h"
#include "scheme/context.h"

// Whether a surrogate exists for this method and step. It is not collective.
bool noise_can_be_estimated(const StepContext *context);

// The greatest distance from a particle at which the surrogate puts circulation. It is not
// collective.
double noise_reach(const StepContext *context);

// Spreads the surrogate for `particles`, which are set number `set` of the population, onto the
// projection's nodes. It is collective.
void noise_spread(const StepContext *context, const Particles *particles, int set,
                  const Projection *projection);
