// The statistics of an ensemble over its finished replicas, and the checkpoint and the result that
// are written from them. Every function that is not inline is collective over all the run's ranks.
#pragma once

#include "driver/replica.h"
#include "ensemble/running_stats.h"
#include "ensemble/signal_log.h"

enum { STATS_OF_FRAMES, STATS_OF_AVERAGES, STATS_OF_HISTORY, STATS_COUNT };

typedef struct {
    RunContext *run;
    RunningStats records[STATS_COUNT];
    SignalLog signals;         // zeroed if the result has none
    AccuracyWarnings accuracy; // the earliest warning of each kind in any replica
    int64_t saved;             // the number of replicas that the files include
} EnsembleStats;

// Loads the checkpoint if the job is a restart and has a usable one, and writes the result. Release
// the statistics whatever the outcome.
Status ensemble_stats_begin(RunContext *run, EnsembleStats *stats);
void ensemble_stats_release(EnsembleStats *stats);

// Adds the next replicas in order. Each group passes one of them, or NULL.
Status ensemble_stats_add(EnsembleStats *stats, const Replica *replica);

// Writes the checkpoint and the result, if replicas have been added since they were last written.
Status ensemble_stats_save(EnsembleStats *stats);

// Whether all the records hold the same replicas. They do not if adding one has failed.
static inline bool ensemble_stats_are_whole(const EnsembleStats *stats) {
    const int64_t replicas = stats->records[STATS_OF_FRAMES].replicas;
    return stats->records[STATS_OF_HISTORY].replicas == replicas &&
           (!stats->signals.run || stats->signals.replicas == replicas);
}

static inline int64_t ensemble_stats_replicas(const EnsembleStats *stats) {
    return stats->records[STATS_OF_FRAMES].replicas;
}
