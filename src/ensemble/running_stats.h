// The mean and standard error, over replicas, of each value of an array. Each rank holds a share of
// the values. Replicas are folded in one at a time and in order (Welford's method), so the outcome
// does not depend on the ranks, and the memory does not depend on the replicas.
#pragma once

#include "base/comm.h"

typedef struct {
    int64_t length;
    Range share;
    int64_t replicas;
    double *means, *squares; // of this rank's share; the squares are of departures from the mean
} RunningStats;

Status running_stats_create(Comm *comm, int64_t length, RunningStats *pool);
void running_stats_release(RunningStats *pool);

// Adds the next replicas: one from each rank whose `values` are not NULL, in the order of `index`.
Status running_stats_add(Comm *comm, RunningStats *pool, int64_t index, const double *values);

// Gives every rank the statistics of `part`. With one replica, the errors are zero.
void running_stats_read(Comm *comm, const RunningStats *pool, Range part, double *means,
                        double *errors);
