// The Adams-Bashforth integrators AB2 and AB4, with variable steps. They extrapolate each
// particle's own past velocities, and so need one velocity sum per step. Neither function is
// collective.
#pragma once

#include "scheme/motion.h"

// Each is a Drift, and also updates the particles' velocity history.
void ab2_drift(const Particles *particles, Range range, StepLengths lengths, double *drift1,
               double *drift2);
void ab4_drift(const Particles *particles, Range range, StepLengths lengths, double *drift1,
               double *drift2);
