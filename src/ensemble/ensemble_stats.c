#include "ensemble/ensemble_stats.h"

#include "driver/resume.h"
#include "driver/warning_output.h"
#include "store/record_archive.h"

void ensemble_stats_release(EnsembleStats *stats) {
    for (int p = 0; p < STATS_COUNT; p++)
        running_stats_release(&stats->records[p]);
}

static Status start_empty(EnsembleStats *stats) {
    const Plan *plan = stats->run->plan;
    Comm *comm = stats->run->comm;
    ensemble_stats_release(stats);
    stats->accuracy = (AccuracyWarnings){0};
    TRY(running_stats_create(comm, plan->schedule.frames * plan->layout.frame.length,
                             &stats->records[STATS_OF_FRAMES]));
    TRY(running_stats_create(comm, plan->layout.averages.length,
                             &stats->records[STATS_OF_AVERAGES]));
    return running_stats_create(comm, plan->schedule.rows * plan->layout.row.length,
                                &stats->records[STATS_OF_HISTORY]);
}

static void serialize(void *contents, Archive *archive) {
    EnsembleStats *stats = contents;
    int64_t replicas = ensemble_stats_replicas(stats);
    const OutputLayout *layout = &stats->run->plan->layout;
    const RecordLayout *const records[STATS_COUNT] = {[STATS_OF_FRAMES] = &layout->frame,
                                                      [STATS_OF_AVERAGES] = &layout->averages,
                                                      [STATS_OF_HISTORY] = &layout->row};
    archive_require(archive, "ensemble/replicas");
    archive_integer(archive, "ensemble/replicas", &replicas);
    for (int p = 0; p < STATS_COUNT; p++) {
        RunningStats *running = &stats->records[p];
        running->replicas = replicas;
        if (records_serialize(archive, "ensemble/means", records[p], running->block,
                              running->means) != OK ||
            records_serialize(archive, "ensemble/squares", records[p], running->block,
                              running->squares) != OK)
            return;
    }
    accuracy_warnings_serialize(&stats->accuracy, archive);
}

static bool load(EnsembleStats *stats, int age) {
    RunContext *run = stats->run;
    CheckpointReader reader;
    if (!resume_open(run, run->comm, checkpoint_path(run->spec.path, WHOLE_RUN, age), &reader))
        return false;
    serialize(stats, &reader.archive);
    return resume_close(run, run->comm, &reader);
}

static Status write_checkpoint(EnsembleStats *stats) {
    RunContext *run = stats->run;
    const int64_t replicas = ensemble_stats_replicas(stats);
    TRY(checkpoint_write(run->comm, &(Checkpoint){.result = run->spec.path,
                                                  .replica = WHOLE_RUN,
                                                  .provenance = run->spec.provenance,
                                                  .abort_handler = run->spec.abort_handler,
                                                  .serialize = serialize,
                                                  .contents = stats}));
    if (run->comm->rank == 0)
        checkpoints_remove_replicas(run->spec.path, run->job->first_replica + replicas);
    return OK;
}

static Status add_statistics(const EnsembleStats *stats, Result *result, double *means,
                             double *errors) {
    Comm *comm = stats->run->comm;
    const Plan *plan = stats->run->plan;
    const int64_t length = plan->layout.frame.length;
    for (int64_t frame = 0; frame < plan->schedule.frames; frame++) {
        running_stats_read(comm, &stats->records[STATS_OF_FRAMES], (Range){frame * length, length},
                           means, errors);
        TRY(result_add_frame(result, schedule_frame_time(&plan->schedule, frame), means, errors));
    }
    if (plan->layout.has_averages) {
        running_stats_read(comm, &stats->records[STATS_OF_AVERAGES],
                           (Range){0, plan->layout.averages.length}, means, errors);
        result_set_averages(result, plan->schedule.t_end, means, errors);
    }
    const RunningStats *history = &stats->records[STATS_OF_HISTORY];
    running_stats_read(comm, history, (Range){0, history->length}, means, errors);
    return result_add_history(result, means, errors, plan->schedule.rows);
}

static Status fill_result(const EnsembleStats *stats, Result *result) {
    Comm *comm = stats->run->comm;
    const OutputLayout *layout = &stats->run->plan->layout;
    const int64_t room = max(max(layout->frame.length, layout->averages.length),
                             stats->records[STATS_OF_HISTORY].length);
    double *space = allocate(&comm->error, 2 * room, sizeof *space);
    if (comm_check_error(comm) == OK && ensemble_stats_replicas(stats) > 0)
        add_statistics(stats, result, space, space + room);
    free(space);
    TRY(comm->error.status);
    TRY(accuracy_warnings_record(stats->run, &stats->accuracy, result));
    const bool is_complete = ensemble_stats_replicas(stats) == stats->run->job->replicas;
    return is_complete ? result_finish(result) : result_publish(result);
}

// Every value changes with each replica, so the file is written anew. An earlier run's result stays
// in place until this one has as many replicas.
static Status write_result(const EnsembleStats *stats) {
    RunContext *run = stats->run;
    ResultSpec spec = run->spec;
    spec.replicas.count = ensemble_stats_replicas(stats);
    if (spec.replicas.count < run->previous->replicas) return OK;
    Result *result;
    TRY(result_create(run->comm, &spec, &result));
    const Status status = fill_result(stats, result);
    result_close(result);
    return status;
}

Status ensemble_stats_begin(RunContext *run, EnsembleStats *stats) {
    *stats = (EnsembleStats){.run = run};
    TRY(start_empty(stats));
    for (int age = 0; age < CHECKPOINT_AGES && !load(stats, age); age++)
        TRY(start_empty(stats));
    stats->saved = ensemble_stats_replicas(stats);
    return write_result(stats);
}

static void merge_warnings(EnsembleStats *stats, const AccuracyWarnings *mine) {
    AccuracyWarnings first;
    for (int kind = 0; kind < ACCURACY_WARNING_COUNT; kind++)
        first.times[kind] = mine->values[kind] != 0 ? mine->times[kind] : INFINITY;
    comm_allreduce(stats->run->comm, first.times, ACCURACY_WARNING_COUNT, MPI_DOUBLE, MPI_MIN);
    for (int kind = 0; kind < ACCURACY_WARNING_COUNT; kind++)
        first.values[kind] = mine->times[kind] == first.times[kind] ? mine->values[kind] : 0;
    comm_allreduce(stats->run->comm, first.values, ACCURACY_WARNING_COUNT, MPI_DOUBLE, MPI_MAX);
    for (AccuracyWarningKind kind = 0; kind < ACCURACY_WARNING_COUNT; kind++)
        accuracy_warnings_raise(&stats->accuracy, kind, first.times[kind], first.values[kind]);
    double difference = mine->force_difference.is_known ? mine->force_difference.value : -1;
    comm_allreduce(stats->run->comm, &difference, 1, MPI_DOUBLE, MPI_MAX);
    if (difference >= 0)
        stats->accuracy.force_difference =
            force_difference_with(stats->accuracy.force_difference, difference);
    accuracy_warnings_print(stats->run, &stats->accuracy);
}

Status ensemble_stats_add(EnsembleStats *stats, const Replica *replica) {
    Comm *comm = stats->run->comm;
    merge_warnings(stats, replica ? &replica->simulation.monitor.warnings : &(AccuracyWarnings){0});
    const bool contributes = replica && replica_keeps_frames(replica);
    const int64_t index = contributes ? replica->number - stats->run->job->first_replica : 0;
    TRY(running_stats_add(comm, &stats->records[STATS_OF_FRAMES], index,
                          contributes ? replica->frames : NULL));
    if (stats->run->plan->layout.has_averages)
        TRY(running_stats_add(comm, &stats->records[STATS_OF_AVERAGES], index,
                              contributes ? replica->means : NULL));
    return running_stats_add(comm, &stats->records[STATS_OF_HISTORY], index,
                             contributes ? replica->rows : NULL);
}

Status ensemble_stats_save(EnsembleStats *stats) {
    if (ensemble_stats_replicas(stats) == stats->saved) return OK;
    profile_enter(&stats->run->comm->profile, PHASE_OUTPUT);
    TRY(write_checkpoint(stats));
    stats->saved = ensemble_stats_replicas(stats);
    return write_result(stats);
}
