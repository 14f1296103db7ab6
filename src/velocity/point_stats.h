// Global counts, bounding boxes and a bound on the circulation of a sum's points, found in one
// allreduce before an evaluator starts. Both functions are collective.
#pragma once

#include "base/comm.h"
#include "particles/batch.h"

// Only `mine` and `of_batch` depend on how the points are distributed over the ranks.
typedef struct {
    Bounds all, mine;             // over all ranks and on this one, with x1 wrapped
    Bounds of_batch[MAX_BATCHES]; // each batch's bounds on this rank
    double points, sources, targets;
    bool is_empty[MAX_BATCHES]; // the batch has no points on any rank
    double circulation_bound;   // an upper bound on Σ|Γ|
} PointStats;

// Sets `bound` to an upper bound on Σ|Γ| over all ranks.
Status circulation_bound(Comm *comm, Batches batches, double *bound);

// Fails if a position or a circulation is not finite. `period` is 0 if x1 is not periodic.
Status point_stats_take(Comm *comm, double period, Batches batches, PointStats *stats);
