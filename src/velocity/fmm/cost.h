// What the multipole method needs and costs.
#pragma once

#include "velocity/evaluator.h"

int fmm_terms(double tolerance);

// In τ: for a point's place in the tree, and for `points` targets that have `close_pairs` ordered
// pairs within δ between them.
static const double TREE_COST = 400;
double fmm_cost(const BiotSavart *kernel, double points, double close_pairs);

// The same for the points of a sum that lie outside `core`, judging by its sample.
double fmm_cost_outside(const Sum *sum, Bounds core);
