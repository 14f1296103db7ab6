#include "ensemble/ensemble_stats.h"

#include <stdio.h>

#include "driver/log.h"
#include "driver/resume.h"
#include "driver/warning_output.h"
#include "store/record_archive.h"

void ensemble_stats_release(EnsembleStats *stats) {
    for (int p = 0; p < STATS_COUNT; p++)
        running_stats_release(&stats->records[p]);
    signal_log_release(&stats->signals);
}

static Status start_empty(EnsembleStats *stats) {
    const Plan *plan = stats->run->plan;
    Comm *comm = stats->run->comm;
    ensemble_stats_release(stats);
    stats->accuracy = (AccuracyWarnings){0};
    stats->run->setup_warnings = plan->setup.warnings;
    const StatsKind kind = {plan->job->first_replica, plan_has_batches(plan),
                            plan_moves_boundaries(plan)};
    const int64_t lengths[STATS_COUNT] = {
        [STATS_OF_FRAMES] = plan->schedule.frames * plan->layout.frame.length,
        [STATS_OF_AVERAGES] = plan->layout.averages.length,
        [STATS_OF_HISTORY] = plan->schedule.rows * plan->layout.row.length};
    for (int p = 0; p < STATS_COUNT; p++)
        TRY(running_stats_create(comm, kind, lengths[p], &stats->records[p]));
    return plan_keeps_signals(plan) ? signal_log_create(stats->run, &stats->signals) : OK;
}

// Transfers those of the sums that there are.
static Status serialize_sums(RunningStats *running, const RecordLayout *record, Archive *archive) {
    TRY(records_serialize(archive, "ensemble/squares", record, running->block, running->squares));
    for (int b = -1; b < SOBOL_BATCHES; b++) {
        const RunningMean *mean = b < 0 ? &running->all : &running->batches[b];
        char group[32];
        snprintf(group, sizeof group, b < 0 ? "ensemble" : "ensemble/batches/%d", b);
        if (mean->means)
            TRY(records_serialize(archive, member_path(group, "means").text, record, running->block,
                                  mean->means));
        if (mean->counts)
            TRY(records_serialize(archive, member_path(group, "counts").text, record,
                                  running->block, mean->counts));
    }
    return OK;
}

static void serialize_warnings(Warnings *warnings, Archive *archive) {
    const size_t mark = archive_enter(archive, "ensemble/setup_warnings");
    int64_t count = warnings->count;
    archive_integer(archive, "count", &count);
    warnings->count = (int)min(max(count, 0), MAX_WARNINGS);
    for (int w = 0; w < warnings->count; w++) {
        char name[16];
        snprintf(name, sizeof name, "%d", w);
        archive_text(archive, name, warnings->lines[w], MAX_WARNING_LENGTH);
    }
    archive_leave(archive, mark);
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
        stats->records[p].replicas = replicas;
        if (serialize_sums(&stats->records[p], records[p], archive) != OK) return;
    }
    accuracy_warnings_serialize(&stats->accuracy, archive);
    if (job_varies(stats->run->job)) serialize_warnings(&stats->run->setup_warnings, archive);
    if (stats->signals.run) signal_log_serialize(&stats->signals, replicas, archive);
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
    TRY(checkpoint_write(run->comm,
                         &(Checkpoint){.path = checkpoint_path(run->spec.path, WHOLE_RUN, LATEST),
                                       .provenance = run->spec.provenance,
                                       .abort_handler = run->spec.abort_handler,
                                       .serialize = serialize,
                                       .contents = stats}));
    if (run->comm->rank == 0)
        checkpoints_remove_replicas(run->spec.path, run->job->first_replica + replicas);
    return OK;
}

// A part of one record's statistics, with room to gather one of them.
typedef struct {
    Comm *comm;
    const RunningStats *running;
    Range part;
    double *values;
} Gathering;

static const double *gather(void *context, Statistic statistic) {
    const Gathering *g = context;
    running_stats_read(g->comm, g->running, statistic, g->part, g->values);
    return g->values;
}

static Status add_statistics(const EnsembleStats *stats, Result *result, double *room) {
    const Plan *plan = stats->run->plan;
    Gathering gathering = {
        stats->run->comm, &stats->records[STATS_OF_FRAMES], {0, plan->layout.frame.length}, room};
    const StatisticReader reader = {gather, &gathering};
    for (int64_t frame = 0; frame < plan->schedule.frames; frame++) {
        gathering.part.first = frame * plan->layout.frame.length;
        TRY(result_add_frame(result, schedule_frame_time(&plan->schedule, frame), reader));
    }
    gathering.running = &stats->records[STATS_OF_AVERAGES];
    gathering.part = (Range){0, gathering.running->length};
    if (plan->layout.has_averages) result_set_averages(result, plan->schedule.t_end, reader);
    gathering.running = &stats->records[STATS_OF_HISTORY];
    gathering.part = (Range){0, gathering.running->length};
    TRY(result_add_history(result, reader, plan->schedule.rows));
    return stats->signals.run ? signal_log_write(&stats->signals, result) : OK;
}

static Status fill_result(const EnsembleStats *stats, Result *result) {
    Comm *comm = stats->run->comm;
    const OutputLayout *layout = &stats->run->plan->layout;
    double *room = allocate(&comm->error,
                            max(max(layout->frame.length, layout->averages.length),
                                stats->records[STATS_OF_HISTORY].length),
                            sizeof *room);
    if (comm_check_error(comm) == OK && ensemble_stats_replicas(stats) > 0)
        add_statistics(stats, result, room);
    free(room);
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

static void print_setup_warnings(RunContext *run, int first) {
    for (int w = first; w < run->setup_warnings.count; w++) {
        progress_pause(&run->progress);
        log_warning(run->comm, "%s", run->setup_warnings.lines[w]);
    }
}

Status ensemble_stats_begin(RunContext *run, EnsembleStats *stats) {
    *stats = (EnsembleStats){.run = run};
    TRY(start_empty(stats));
    for (int age = 0; age < CHECKPOINT_AGES && !load(stats, age); age++)
        TRY(start_empty(stats));
    stats->saved = ensemble_stats_replicas(stats);
    print_setup_warnings(run, run->plan->setup.warnings.count);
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

// The lowest replica that has a new kind of warning adds its own to the run's, until none has.
// `replica` is NULL on all but one rank of each.
static void merge_setup_warnings(RunContext *run, const Replica *replica) {
    Warnings *all = &run->setup_warnings;
    const int printed = all->count;
    for (;;) {
        Warnings merged = *all;
        if (replica) replica_warnings_merge(&merged, &replica->setup_warnings, replica->number);
        const int64_t size = run->comm->size;
        int64_t lowest = replica && merged.count > all->count
                             ? replica->number * size + run->comm->rank
                             : INT64_MAX;
        comm_allreduce(run->comm, &lowest, 1, MPI_INT64_T, MPI_MIN);
        if (lowest == INT64_MAX) break;
        MPI_Bcast(&merged, sizeof merged, MPI_BYTE, (int)(lowest % size), run->comm->mpi_comm);
        *all = merged;
    }
    print_setup_warnings(run, printed);
}

Status ensemble_stats_add(EnsembleStats *stats, const Replica *replica) {
    Comm *comm = stats->run->comm;
    merge_warnings(stats, replica ? &replica->simulation.monitor.warnings : &(AccuracyWarnings){0});
    const bool contributes = replica && replica_keeps_frames(replica);
    const int64_t index = contributes ? replica->number - stats->run->job->first_replica : 0;
    if (job_varies(stats->run->job)) merge_setup_warnings(stats->run, contributes ? replica : NULL);
    TRY(running_stats_add(comm, &stats->records[STATS_OF_FRAMES], index,
                          contributes ? replica->frames : NULL));
    if (stats->run->plan->layout.has_averages)
        TRY(running_stats_add(comm, &stats->records[STATS_OF_AVERAGES], index,
                              contributes ? replica->means : NULL));
    const double *history = contributes ? replica->rows : NULL;
    TRY(running_stats_add(comm, &stats->records[STATS_OF_HISTORY], index, history));
    return stats->signals.run ? signal_log_add(&stats->signals, index, history) : OK;
}

Status ensemble_stats_save(EnsembleStats *stats) {
    if (ensemble_stats_replicas(stats) == stats->saved) return OK;
    profile_enter(&stats->run->comm->profile, PHASE_OUTPUT);
    TRY(write_checkpoint(stats));
    stats->saved = ensemble_stats_replicas(stats);
    return write_result(stats);
}
