// The running mean and standard error over replicas of each value of an array, by Welford's online
// algorithm. Each rank holds one block of the values. Replicas are added one at a time and in
// order, so the result does not depend on the ranks, nor the memory on the number of replicas.
// Functions that take a communicator are collective.
#pragma once

#include "base/comm.h"

typedef struct {
    int64_t length;
    Range block;
    int64_t replicas;
    double *means, *squares; // on this rank's block; `squares` sums the squared deviations
} RunningStats;

Status running_stats_create(Comm *comm, int64_t length, RunningStats *running);
void running_stats_release(RunningStats *running);

// Adds the next replicas: one from each rank whose `values` are not NULL, in the order of `index`.
Status running_stats_add(Comm *comm, RunningStats *running, int64_t index, const double *values);

// Gives every rank the means and standard errors of `part`. With one replica, the errors are zero.
void running_stats_read(Comm *comm, const RunningStats *running, Range part, double *means,
                        double *errors);
