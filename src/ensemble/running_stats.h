// The running statistics over replicas of each value of an array, by Welford's online algorithm.
// Each rank holds one block of the values. Replicas are added one at a time and in order, so the
// result does not depend on the ranks, nor the memory on the number of replicas. Functions that
// take a communicator are collective.
#pragma once

#include "base/comm.h"
#include "store/statistics.h"

typedef struct {
    int64_t first_replica;
    bool has_batches; // the replicas are Sobol points, whose error comes from their batches
    bool skips_nan;   // a value's statistics are over the replicas in which it is a number
} StatsKind;

// The sums over all replicas, or over one batch, on this rank's block.
typedef struct {
    double *means;
    double *counts; // NULL unless NaN is skipped
} RunningMean;

typedef struct {
    StatsKind kind;
    int64_t length;
    Range block;
    int64_t replicas;
    RunningMean all, batches[SOBOL_BATCHES];
    double *squares; // the sum of the squared deviations
} RunningStats;

// Release the statistics whatever the outcome.
Status running_stats_create(Comm *comm, StatsKind kind, int64_t length, RunningStats *running);
void running_stats_release(RunningStats *running);

// Adds the next replicas: one from each rank whose `values` are not NULL, in the order of `index`.
Status running_stats_add(Comm *comm, RunningStats *running, int64_t index, const double *values);

// Gives every rank one statistic of `part`. It is NaN where too few replicas have a value.
void running_stats_read(Comm *comm, const RunningStats *running, Statistic statistic, Range part,
                        double *values);
