// What an evaluator needs to know about the points before it starts.
#pragma once

#include "base/comm.h"
#include "particles/batch.h"

// Nothing in it but `mine` and `of_batch` depends on how the points are spread over the ranks.
typedef struct {
    Bounds all, mine;             // with x1 wrapped into one period
    Bounds of_batch[MAX_BATCHES]; // on this rank
    double points, sources, targets;
    bool is_empty[MAX_BATCHES]; // on every rank
    double circulation_bound;   // at least Σ|Γ|
} PointStats;

// Sets `bound` to at least Σ|Γ|, over all ranks.
Status circulation_bound(Comm *comm, Batches batches, double *bound);

// Fails if a position or a circulation is not finite. A `period` of 0 means none.
Status point_stats_take(Comm *comm, double period, Batches batches, PointStats *stats);
