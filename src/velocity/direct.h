// The sum over all pairs, for this rank's points of a cloud.
#pragma once

#include "velocity/tree.h"

Status direct_sum(Team *team, const Kernels *kernels, const Cloud *cloud, Tree *tree);

// In τ, for each source and target. A source and its image are two pairs.
double direct_pair_cost(const Law *law);
