#include "ensemble/ensemble_stats.h"

#include "driver/resume.h"
#include "driver/warning_output.h"
#include "store/record_archive.h"

void summary_release(Summary *summary) {
    for (int p = 0; p < POOL_COUNT; p++)
        running_stats_release(&summary->pools[p]);
}

static Status start_empty(Summary *summary) {
    const Plan *plan = summary->run->plan;
    Comm *comm = summary->run->comm;
    summary_release(summary);
    summary->accuracy = (AccuracyWarnings){0};
    TRY(running_stats_create(comm, plan->schedule.frames * plan->layout.frame.length,
                             &summary->pools[POOL_OF_FRAMES]));
    TRY(running_stats_create(comm, plan->layout.averages.length,
                             &summary->pools[POOL_OF_AVERAGES]));
    return running_stats_create(comm, plan->schedule.rows * plan->layout.row.length,
                                &summary->pools[POOL_OF_HISTORY]);
}

static void serialize(void *contents, Archive *archive) {
    Summary *summary = contents;
    int64_t replicas = summary_replicas(summary);
    const OutputLayout *layout = &summary->run->plan->layout;
    const RecordLayout *const records[POOL_COUNT] = {[POOL_OF_FRAMES] = &layout->frame,
                                                     [POOL_OF_AVERAGES] = &layout->averages,
                                                     [POOL_OF_HISTORY] = &layout->row};
    archive_require(archive, "ensemble/replicas");
    archive_integer(archive, "ensemble/replicas", &replicas);
    for (int p = 0; p < POOL_COUNT; p++) {
        RunningStats *pool = &summary->pools[p];
        pool->replicas = replicas;
        if (records_serialize(archive, "ensemble/means", records[p], pool->share, pool->means) !=
                OK ||
            records_serialize(archive, "ensemble/squares", records[p], pool->share,
                              pool->squares) != OK)
            return;
    }
    accuracy_warnings_serialize(&summary->accuracy, archive);
}

static bool load(Summary *summary, int age) {
    Run *run = summary->run;
    CheckpointReader reader;
    if (!resume_open(run, run->comm, checkpoint_path(run->shape.path, WHOLE_RUN, age), &reader))
        return false;
    serialize(summary, &reader.archive);
    return resume_close(run, run->comm, &reader);
}

static Status write_checkpoint(Summary *summary) {
    Run *run = summary->run;
    const int64_t replicas = summary_replicas(summary);
    TRY(checkpoint_write(run->comm, &(Checkpoint){.result = run->shape.path,
                                                  .replica = WHOLE_RUN,
                                                  .provenance = run->shape.provenance,
                                                  .abandon = run->shape.abandon,
                                                  .serialize = serialize,
                                                  .contents = summary}));
    if (run->comm->rank == 0)
        checkpoints_remove_replicas(run->shape.path, run->job->first_replica + replicas);
    return OK;
}

static Status add_statistics(const Summary *summary, Result *result, double *means,
                             double *errors) {
    Comm *comm = summary->run->comm;
    const Plan *plan = summary->run->plan;
    const int64_t length = plan->layout.frame.length;
    for (int64_t frame = 0; frame < plan->schedule.frames; frame++) {
        running_stats_read(comm, &summary->pools[POOL_OF_FRAMES], (Range){frame * length, length},
                           means, errors);
        TRY(result_add_frame(result, schedule_frame_time(&plan->schedule, frame), means, errors));
    }
    if (plan->layout.has_averages) {
        running_stats_read(comm, &summary->pools[POOL_OF_AVERAGES],
                           (Range){0, plan->layout.averages.length}, means, errors);
        result_set_averages(result, plan->schedule.t_end, means, errors);
    }
    const RunningStats *history = &summary->pools[POOL_OF_HISTORY];
    running_stats_read(comm, history, (Range){0, history->length}, means, errors);
    return result_add_history(result, means, errors, plan->schedule.rows);
}

static Status fill_result(const Summary *summary, Result *result) {
    Comm *comm = summary->run->comm;
    const OutputLayout *layout = &summary->run->plan->layout;
    const int64_t room = max(max(layout->frame.length, layout->averages.length),
                             summary->pools[POOL_OF_HISTORY].length);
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
    for (int age = 0; age < CHECKPOINT_AGES && !load(summary, age); age++)
        TRY(start_empty(summary));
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
    merge_warnings(summary,
                   replica ? &replica->simulation.monitor.warnings : &(AccuracyWarnings){0});
    const bool gives = replica && replica_keeps_frames(replica);
    const int64_t index = gives ? replica->number - summary->run->job->first_replica : 0;
    TRY(running_stats_add(comm, &summary->pools[POOL_OF_FRAMES], index,
                          gives ? replica->frames : NULL));
    if (summary->run->plan->layout.has_averages)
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
