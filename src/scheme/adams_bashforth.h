// The Adams-Bashforth drifts, which extrapolate each particle's own past velocities and so need one
// sum a step.
#pragma once

#include "scheme/motion.h"

// Each is a Drift, and renews the past that the particles hold.
void ab2_drift(const Particles *particles, Range run, StepLengths lengths, double *drift1,
               double *drift2);
void ab4_drift(const Particles *particles, Range run, StepLengths lengths, double *drift1,
               double *drift2);
