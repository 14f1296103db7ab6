// What the multipole method needs and costs.
#pragma once

#include "velocity/evaluator.h"

int fmm_terms(double tolerance);

// The estimated cost, in τ, of `points` targets that have `close_pairs` sources within δ in total.
double fmm_cost(const BiotSavart *kernel, double points, double close_pairs);

// The same for the points of a sum that lie outside `core`, judging by its sample.
double fmm_cost_outside(const Sum *sum, Bounds core);
