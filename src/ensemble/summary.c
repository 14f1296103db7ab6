#include "ensemble/summary.h"

#include "driver/resume.h"
#include "driver/warning_output.h"

static const char *const MEANS[POOL_COUNT] = {"pool/frame_means", "pool/average_means",
                                              "pool/history_means"};
static const char *const SQUARES[POOL_COUNT] = {"pool/frame_squares", "pool/average_squares",
                                                "pool/history_squares"};

enum { WARNINGS_LENGTH = sizeof(AccuracyWarnings) / sizeof(double) };

void summary_release(Summary *summary) {
    for (int p = 0; p < POOL_COUNT; p++)
        running_stats_release(&summary->pools[p]);
}

static Status start_empty(Summary *summary) {
    const Plan *plan = summary->run->plan;
    Comm *comm = summary->run->comm;
    summary_release(summary);
    summary->accuracy = (AccuracyWarnings){0};
    TRY(running_stats_create(comm, plan->schedule.frames * frame_length(plan->grid),
                             &summary->pools[POOL_OF_FRAMES]));
    TRY(running_stats_create(comm, averages_length(plan->grid), &summary->pools[POOL_OF_AVERAGES]));
    return running_stats_create(comm, plan->schedule.rows * row_length(plan->grid),
                                &summary->pools[POOL_OF_HISTORY]);
}

static bool load(Summary *summary, int age) {
    Run *run = summary->run;
    Comm *comm = run->comm;
    H5File file;
    if (!resume_open(run, comm, checkpoint_path(run->shape.path, WHOLE_RUN, age), &file))
        return false;
    for (int p = 0; p < POOL_COUNT; p++) {
        RunningStats *pool = &summary->pools[p];
        if (pool->length == 0) continue;
        checkpoint_read_whole(comm, &file, "pool/replicas", COLUMN_INTEGER, 1, &pool->replicas);
        checkpoint_read_part(comm, &file, MEANS[p], COLUMN_REAL, pool->share, pool->means);
        checkpoint_read_part(comm, &file, SQUARES[p], COLUMN_REAL, pool->share, pool->squares);
    }
    if (checkpoint_format(comm, &file) > 1)
        checkpoint_read_whole(comm, &file, "pool/doubts", COLUMN_REAL, WARNINGS_LENGTH,
                              &summary->accuracy);
    return resume_close(run, comm, &file);
}

static Status write_checkpoint(const Summary *summary) {
    Run *run = summary->run;
    const int64_t replicas = summary_replicas(summary);
    CheckpointArray arrays[2 + 2 * POOL_COUNT] = {
        {"pool/doubts", COLUMN_REAL, &summary->accuracy,
         run->comm->rank == 0 ? WARNINGS_LENGTH : 0},
        {"pool/replicas", COLUMN_INTEGER, &replicas, run->comm->rank == 0}};
    int count = 2;
    for (int p = 0; p < POOL_COUNT; p++) {
        const RunningStats *pool = &summary->pools[p];
        if (pool->length == 0) continue;
        arrays[count++] = (CheckpointArray){MEANS[p], COLUMN_REAL, pool->means, pool->share.count};
        arrays[count++] =
            (CheckpointArray){SQUARES[p], COLUMN_REAL, pool->squares, pool->share.count};
    }
    TRY(checkpoint_write(run->comm, &(Checkpoint){.result = run->shape.path,
                                                  .replica = WHOLE_RUN,
                                                  .provenance = run->shape.provenance,
                                                  .abandon = run->shape.abandon,
                                                  .arrays = arrays,
                                                  .array_count = count}));
    if (run->comm->rank == 0)
        checkpoints_remove_replicas(run->shape.path, run->job->first_replica + replicas);
    return OK;
}

static Status add_statistics(const Summary *summary, Result *result, double *means,
                             double *errors) {
    Comm *comm = summary->run->comm;
    const Plan *plan = summary->run->plan;
    const int64_t length = frame_length(plan->grid);
    for (int64_t frame = 0; frame < plan->schedule.frames; frame++) {
        running_stats_read(comm, &summary->pools[POOL_OF_FRAMES], (Range){frame * length, length},
                           means, errors);
        TRY(result_add_frame(result, schedule_frame_time(&plan->schedule, frame), means, errors));
    }
    if (plan->grid.has_averages) {
        running_stats_read(comm, &summary->pools[POOL_OF_AVERAGES],
                           (Range){0, averages_length(plan->grid)}, means, errors);
        result_set_averages(result, plan->schedule.t_end, means, errors);
    }
    const RunningStats *history = &summary->pools[POOL_OF_HISTORY];
    running_stats_read(comm, history, (Range){0, history->length}, means, errors);
    return result_add_history(result, means, errors, plan->schedule.rows);
}

static Status fill_result(const Summary *summary, Result *result) {
    Comm *comm = summary->run->comm;
    const OutputGrid grid = summary->run->plan->grid;
    const int64_t room =
        max(max(frame_length(grid), averages_length(grid)), summary->pools[POOL_OF_HISTORY].length);
    double *space = allocate(&comm->error, 2 * room, sizeof *space);
    if (comm_check_error(comm) == OK && summary_replicas(summary) > 0)
        add_statistics(summary, result, space, space + room);
    free(space);
    TRY(comm->error.status);
    TRY(accuracy_warnings_record(summary->run, &summary->accuracy, result));
    const bool is_complete = summary_replicas(summary) == summary->run->job->replicas;
    return is_complete ? result_finish(result) : result_publish(result);
}

// Every value changes with each replica, so the file is made anew. An earlier run's stays in its
// place until this one has caught up with it.
static Status write_result(const Summary *summary) {
    Run *run = summary->run;
    ResultShape shape = run->shape;
    shape.replicas.count = summary_replicas(summary);
    if (shape.replicas.count < run->previous->replicas) return OK;
    Result *result;
    TRY(result_create(run->comm, &shape, &result));
    const Status status = fill_result(summary, result);
    result_close(result);
    return status;
}

Status summary_begin(Run *run, Summary *summary) {
    *summary = (Summary){.run = run};
    TRY(start_empty(summary));
    if (!load(summary, LATEST) && !load(summary, PREVIOUS)) TRY(start_empty(summary));
    summary->saved = summary_replicas(summary);
    return write_result(summary);
}

static void merge_warnings(Summary *summary, const AccuracyWarnings *mine) {
    AccuracyWarnings first;
    for (int kind = 0; kind < ACCURACY_WARNING_COUNT; kind++)
        first.times[kind] = mine->values[kind] != 0 ? mine->times[kind] : INFINITY;
    comm_allreduce(summary->run->comm, first.times, ACCURACY_WARNING_COUNT, MPI_DOUBLE, MPI_MIN);
    for (int kind = 0; kind < ACCURACY_WARNING_COUNT; kind++)
        first.values[kind] = mine->times[kind] == first.times[kind] ? mine->values[kind] : 0;
    comm_allreduce(summary->run->comm, first.values, ACCURACY_WARNING_COUNT, MPI_DOUBLE, MPI_MAX);
    for (AccuracyWarningKind kind = 0; kind < ACCURACY_WARNING_COUNT; kind++)
        accuracy_warnings_raise(&summary->accuracy, kind, first.times[kind], first.values[kind]);
    accuracy_warnings_print(summary->run, &summary->accuracy);
}

Status summary_add(Summary *summary, const Replica *replica) {
    Comm *comm = summary->run->comm;
    merge_warnings(summary, replica ? &replica->monitor.state.accuracy : &(AccuracyWarnings){0});
    const bool gives = replica && replica_keeps_frames(replica);
    const int64_t index = gives ? replica->number - summary->run->job->first_replica : 0;
    TRY(running_stats_add(comm, &summary->pools[POOL_OF_FRAMES], index,
                          gives ? replica->frames : NULL));
    if (summary->run->plan->grid.has_averages)
        TRY(running_stats_add(comm, &summary->pools[POOL_OF_AVERAGES], index,
                              gives ? replica->means : NULL));
    return running_stats_add(comm, &summary->pools[POOL_OF_HISTORY], index,
                             gives ? replica->rows : NULL);
}

Status summary_save(Summary *summary) {
    if (summary_replicas(summary) == summary->saved) return OK;
    profile_enter(&summary->run->comm->profile, PHASE_OUTPUT);
    TRY(write_checkpoint(summary));
    summary->saved = summary_replicas(summary);
    return write_result(summary);
}
