// One replica (an independent realization of the flow) as the command runs it: its simulation, and
// the history, frames and time averages recorded so far. Every function that is not inline is
// collective over the replica's communicator.
#pragma once

#include "diagnostics/averages.h"
#include "diagnostics/interval_means.h"
#include "driver/context.h"
#include "simulation/simulation.h"

// Borrows the context and the communicator, and owns the rest.
typedef struct {
    RunContext *run;
    Comm *comm;
    int64_t number;
    ReplicaFlow *own_flow;   // NULL if it uses the job's flow
    Warnings setup_warnings; // those of its own flow
    Simulation simulation;
    double *rows; // the history
    int64_t row_count, row_capacity;
    IntervalMeans interval_means;
    // A single run writes each frame to its result. A replica of an ensemble has no result, and its
    // rank 0 keeps all its frames. Every other rank has room for one frame.
    Result *result;
    double *frames;
    int64_t frame_count;
    Averages averages;
    double *means;            // room for the record of time averages, which is filled in at the end
    FrameChecksums checksums; // of the result's frames at the latest checkpoint
} Replica;

// replica_start() puts the replica at t = 0, with nothing recorded. replica_clear() only allocates
// it, so that a checkpoint can be loaded, and takes its own flow's resolution from that archive.
// Both discard what it held.
Status replica_start(Replica *replica);
Status replica_clear(Replica *replica, Archive *archive);

// Has every later step counted in the history's interval means. The replica must have a row, and
// must not move while it steps.
Status replica_observe_steps(Replica *replica);

// Measures the outputs that are due at the event, and writes its frame if there is a result.
Status replica_record(Replica *replica, OutputEvent event);

// Writes the replica's history, time averages and accuracy warnings to its result.
Status replica_update_result(Replica *replica);

// Completes the record of a finished replica of an ensemble, and frees its solver.
void replica_keep_record(Replica *replica);

// Frees the replica's memory and closes its result.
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
