// The histories of an ensemble's finished replicas, from which its result's /replicas is written.
//
// They are kept in segments of a fixed number of replicas, so that the memory does not grow with
// the ensemble. The ranks hold the open segment, each a block of its replicas, and the ensemble's
// checkpoint includes that one. A full segment is a checkpoint file of its own, which never
// changes. Every function is collective over all the run's ranks.
#pragma once

#include "driver/context.h"

typedef struct {
    RunContext *run;
    int64_t first;       // earlier replicas come from a release that kept no signals
    int64_t per_segment; // replicas
    int64_t replicas;    // so far, counted from the job's first
    double *histories;   // this rank's block of the open segment
} SignalLog;

// Release the log whatever the outcome.
Status signal_log_create(RunContext *run, SignalLog *log);
void signal_log_release(SignalLog *log);

// Adds the next replicas, as running_stats_add() does.
Status signal_log_add(SignalLog *log, int64_t index, const double *history);

// Transfers the open segment of a log that holds `replicas`. Loading also verifies the full ones.
void signal_log_serialize(SignalLog *log, int64_t replicas, Archive *archive);

// Writes all the histories to a result that has its own history already.
Status signal_log_write(const SignalLog *log, Result *result);
