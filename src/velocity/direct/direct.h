// Direct O(N²) summation of the Biot-Savart kernel. Every rank gathers all the sources, and sums
// them at its own targets with the SIMD pair kernels.
#pragma once

#include "velocity/evaluator.h"

extern const Evaluator DIRECT;
