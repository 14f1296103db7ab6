// The expansion order that the fast multipole method needs for a tolerance, and its estimated cost
// in τ (base/cost_model.h). Nothing here is collective.
#pragma once

#include "velocity/evaluator.h"

// Returns the number of terms of each expansion.
int fmm_terms(double tolerance);

// Returns the cost of `points` targets that have `near_pairs` sources within δ in total.
double fmm_cost(const BiotSavart *kernel, double points, double near_pairs);

// Returns the cost of the points of `sum` that lie outside `box`, estimated from its sample.
double fmm_cost_outside(const Sum *sum, Bounds box);
