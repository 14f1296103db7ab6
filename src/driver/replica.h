// One replica on its way through the schedule. Every function is collective over its team.
#pragma once

#include "diagnostics/averages.h"
#include "driver/context.h"
#include "driver/replica_flow.h"
#include "simulation/simulation.h"

typedef struct {
    Run *run;
    Comm *comm;
    int64_t number;
    ReplicaFlow *own_flow; // NULL if it shares the job's
    Simulation simulation;
    double *rows; // the history
    int64_t row_count, row_capacity;
    // A single run writes each frame to its result. In an ensemble there is none, and rank 0 keeps
    // all the frames. Any other rank has room for one.
    Result *result;
    double *frames;
    int64_t frame_count;
    Averages averages;
    double *means;            // room for all the averages, which a finished replica has there
    FrameChecksums checksums; // of the result's frames at the latest checkpoint
} Replica;

// Puts the replica at t = 0, before anything is recorded; or else only makes room, for a
// checkpoint to be read into. Either discards what it held.
Status replica_start(Replica *replica);
Status replica_clear(Replica *replica);

// Measures the row, the sample and the frame that `moment` has, and writes the frame if there is a
// result.
Status replica_record(Replica *replica, Moment moment);

// Brings its result up to date with its history, its averages and its doubts.
Status replica_update_result(Replica *replica);

// Completes the record of a finished replica of an ensemble, and lets go of the rest.
void replica_keep_record(Replica *replica);

// Also closes its result.
void replica_release(Replica *replica);

static inline double *replica_row(const Replica *replica, int64_t row) {
    return replica->rows + row * replica->run->plan->layout.row.length;
}

static inline bool replica_is_finished(const Replica *replica) {
    return replica->frame_count == replica->run->plan->schedule.frames;
}

static inline bool replica_keeps_frames(const Replica *replica) {
    return replica->run->job->replicas > 1 && replica->comm->rank == 0;
}
