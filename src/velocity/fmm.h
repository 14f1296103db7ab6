// The adaptive fast multipole method, for this rank's points of a cloud.
#pragma once

#include "velocity/tree.h"

// Working memory. Zeroed, it is ready for use.
typedef struct {
    Buffer multipoles, sources, candidates, far;
} FmmStorage;

Status fmm_sum(Team *team, const Kernels *kernels, const Cloud *cloud, Tree *tree,
               FmmStorage *storage);
void fmm_release(FmmStorage *storage);

// In τ, for `points` that have `close_pairs` ordered pairs within δ between them.
double fmm_cost(const Law *law, double points, double close_pairs);
