#include "driver/single_replica.h"

#include "driver/log.h"
#include "driver/resume.h"
#include "driver/time_loop.h"

static Status create_result(Replica *replica) {
    ResultSpec spec = replica->run->spec;
    spec.rows = replica->row_capacity;
    return result_create(replica->comm, &spec, &replica->result);
}

// Copies the frames from before the checkpoint into a new file. The old file may have been
// interrupted in the middle of a write, so it is never written again.
static bool recover_frames(Replica *replica) {
    RunContext *run = replica->run;
    if (run->previous->frames >= replica->frame_count && create_result(replica) == OK &&
        previous_run_copy_frames(run->comm, &run->spec, replica->frame_count, &replica->checksums,
                                 replica->result))
        return true;
    if (run->comm->error.status == OK)
        log_warning(run->comm, "passing over a checkpoint: '%s' has lost frames from before it",
                    run->job->output);
    return false;
}

static Status begin(Replica *replica) {
    RunContext *run = replica->run;
    for (int age = 0; age < CHECKPOINT_AGES; age++) {
        if (!replica_load(replica, age) || !recover_frames(replica)) continue;
        log_line(run->comm, "restart     from t = %g",
                 simulation_counters(&replica->simulation)->time);
        return OK;
    }
    TRY(run->comm->error.status);
    if (run->previous->frames > 0 || run->previous->damaged)
        log_line(run->comm, "restart     from t = 0, for want of a checkpoint");
    TRY(replica_start(replica));
    return create_result(replica);
}

// After a blow-up, the history since the last frame is kept to show how it arose.
static void keep_history(Replica *replica) {
    Comm *comm = replica->comm;
    const Error failure = comm->error;
    comm->error = (Error){0};
    if (replica_update_result(replica) == OK) result_commit(replica->result);
    comm->error = failure;
}

static Status complete(Replica *replica) {
    stopping_reset(&replica->run->stopping);
    if (replica_advance(replica) != OK) {
        keep_history(replica);
        return replica->comm->error.status;
    }
    if (!replica_is_finished(replica)) return OK;
    profile_enter(&replica->comm->profile, PHASE_OUTPUT);
    TRY(replica_update_result(replica));
    return result_finish(replica->result);
}

Status run_single(RunContext *run, bool *finished) {
    Replica replica = {.run = run, .comm = run->comm, .number = run->job->first_replica};
    if (begin(&replica) == OK) complete(&replica);
    *finished = replica_is_finished(&replica);
    replica_release(&replica);
    return run->comm->error.status;
}
