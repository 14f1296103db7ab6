// What an ensemble keeps of its finished replicas, and the files that are made of it. Every
// function is collective over the run's team.
#pragma once

#include "driver/replica.h"
#include "ensemble/running_stats.h"

enum { POOL_OF_FRAMES, POOL_OF_AVERAGES, POOL_OF_HISTORY, POOL_COUNT };

typedef struct {
    Run *run;
    RunningStats pools[POOL_COUNT];
    AccuracyWarnings accuracy; // the earliest of each kind
    int64_t saved;             // replicas that the files have
} Summary;

// Takes up the checkpoint if the job is a restart and there is a fit one. Call summary_release()
// whatever the outcome.
Status summary_begin(Run *run, Summary *summary);
void summary_release(Summary *summary);

// Adds the next replicas. Each group gives one of them, or NULL.
Status summary_add(Summary *summary, const Replica *replica);

// Writes the checkpoint and the result, if there is anything new for them.
Status summary_save(Summary *summary);

static inline int64_t summary_replicas(const Summary *summary) {
    return summary->pools[POOL_OF_FRAMES].replicas;
}
