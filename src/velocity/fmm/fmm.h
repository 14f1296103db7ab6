// The adaptive fast multipole method.
#pragma once

#include "velocity/evaluator.h"

extern const Evaluator FMM;

// In τ, for `points` that have `close_pairs` ordered pairs within δ between them.
double fmm_cost(const BiotSavart *law, double points, double close_pairs);

// The same for the points of a sum that lie outside `core`, judging by its sample.
double fmm_cost_outside(const Sum *sum, Bounds core);
