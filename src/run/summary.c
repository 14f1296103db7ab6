#include "run/summary.h"

#include "run/doubt_report.h"
#include "run/resume.h"

static const char *const MEANS[POOL_COUNT] = {"pool/frame_means", "pool/average_means",
                                              "pool/history_means"};
static const char *const SQUARES[POOL_COUNT] = {"pool/frame_squares", "pool/average_squares",
                                                "pool/history_squares"};

enum { DOUBTS_LENGTH = sizeof(Doubts) / sizeof(double) };

void summary_release(Summary *summary) {
    for (int p = 0; p < POOL_COUNT; p++)
        pool_release(&summary->pools[p]);
}

static Status start_empty(Summary *summary) {
    const Plan *plan = summary->run->plan;
    Team *team = summary->run->team;
    summary_release(summary);
    summary->doubts = (Doubts){0};
    TRY(pool_create(team, plan->schedule.frames * frame_length(plan->grid),
                    &summary->pools[POOL_OF_FRAMES]));
    TRY(pool_create(team, averages_length(plan->grid), &summary->pools[POOL_OF_AVERAGES]));
    return pool_create(team, plan->schedule.rows * row_length(plan->grid),
                       &summary->pools[POOL_OF_HISTORY]);
}

static bool load(Summary *summary, int age) {
    Run *run = summary->run;
    Team *team = run->team;
    H5File file;
    if (!resume_open(run, team, checkpoint_path(run->shape.path, WHOLE_RUN, age), &file))
        return false;
    for (int p = 0; p < POOL_COUNT; p++) {
        Pool *pool = &summary->pools[p];
        if (pool->length == 0) continue;
        checkpoint_read_whole(team, &file, "pool/replicas", COLUMN_WHOLE, 1, &pool->replicas);
        checkpoint_read_part(team, &file, MEANS[p], COLUMN_REAL, pool->share, pool->means);
        checkpoint_read_part(team, &file, SQUARES[p], COLUMN_REAL, pool->share, pool->squares);
    }
    if (checkpoint_format(team, &file) > 1)
        checkpoint_read_whole(team, &file, "pool/doubts", COLUMN_REAL, DOUBTS_LENGTH,
                              &summary->doubts);
    return resume_close(run, team, &file);
}

static Status write_checkpoint(const Summary *summary) {
    Run *run = summary->run;
    const int64_t replicas = summary_replicas(summary);
    CheckpointArray arrays[2 + 2 * POOL_COUNT] = {
        {"pool/doubts", COLUMN_REAL, &summary->doubts, run->team->rank == 0 ? DOUBTS_LENGTH : 0},
        {"pool/replicas", COLUMN_WHOLE, &replicas, run->team->rank == 0}};
    int count = 2;
    for (int p = 0; p < POOL_COUNT; p++) {
        const Pool *pool = &summary->pools[p];
        if (pool->length == 0) continue;
        arrays[count++] = (CheckpointArray){MEANS[p], COLUMN_REAL, pool->means, pool->share.count};
        arrays[count++] =
            (CheckpointArray){SQUARES[p], COLUMN_REAL, pool->squares, pool->share.count};
    }
    TRY(checkpoint_write(run->team, &(Checkpoint){.result = run->shape.path,
                                                  .replica = WHOLE_RUN,
                                                  .provenance = run->shape.provenance,
                                                  .abandon = run->shape.abandon,
                                                  .arrays = arrays,
                                                  .array_count = count}));
    if (run->team->rank == 0)
        checkpoints_remove_replicas(run->shape.path, run->job->first_replica + replicas);
    return OK;
}

static Status add_statistics(const Summary *summary, Result *result, double *means,
                             double *errors) {
    Team *team = summary->run->team;
    const Plan *plan = summary->run->plan;
    const int64_t length = frame_length(plan->grid);
    for (int64_t frame = 0; frame < plan->schedule.frames; frame++) {
        pool_read(team, &summary->pools[POOL_OF_FRAMES], (Range){frame * length, length}, means,
                  errors);
        TRY(result_add_frame(result, schedule_frame_time(&plan->schedule, frame), means, errors));
    }
    if (plan->grid.has_averages) {
        pool_read(team, &summary->pools[POOL_OF_AVERAGES], (Range){0, averages_length(plan->grid)},
                  means, errors);
        result_set_averages(result, plan->schedule.t_end, means, errors);
    }
    const Pool *history = &summary->pools[POOL_OF_HISTORY];
    pool_read(team, history, (Range){0, history->length}, means, errors);
    return result_add_history(result, means, errors, plan->schedule.rows);
}

static Status fill_result(const Summary *summary, Result *result) {
    Team *team = summary->run->team;
    const OutputGrid grid = summary->run->plan->grid;
    const int64_t room =
        max(max(frame_length(grid), averages_length(grid)), summary->pools[POOL_OF_HISTORY].length);
    double *space = allocate(&team->error, 2 * room, sizeof *space);
    if (team_agree(team) == OK && summary_replicas(summary) > 0)
        add_statistics(summary, result, space, space + room);
    free(space);
    TRY(team->error.status);
    TRY(doubts_record(summary->run, &summary->doubts, result));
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
    TRY(result_create(run->team, &shape, &result));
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

static void pool_doubts(Summary *summary, const Doubts *mine) {
    Doubts first;
    for (int kind = 0; kind < DOUBT_COUNT; kind++)
        first.times[kind] = mine->values[kind] != 0 ? mine->times[kind] : INFINITY;
    team_reduce(summary->run->team, first.times, DOUBT_COUNT, MPI_DOUBLE, MPI_MIN);
    for (int kind = 0; kind < DOUBT_COUNT; kind++)
        first.values[kind] = mine->times[kind] == first.times[kind] ? mine->values[kind] : 0;
    team_reduce(summary->run->team, first.values, DOUBT_COUNT, MPI_DOUBLE, MPI_MAX);
    for (DoubtKind kind = 0; kind < DOUBT_COUNT; kind++)
        doubts_raise(&summary->doubts, kind, first.times[kind], first.values[kind]);
    doubts_print(summary->run, &summary->doubts);
}

Status summary_add(Summary *summary, const Replica *replica) {
    Team *team = summary->run->team;
    pool_doubts(summary, replica ? &replica->monitor.state.doubts : &(Doubts){0});
    const bool gives = replica && replica_keeps_frames(replica);
    const int64_t index = gives ? replica->number - summary->run->job->first_replica : 0;
    TRY(pool_add(team, &summary->pools[POOL_OF_FRAMES], index, gives ? replica->frames : NULL));
    if (summary->run->plan->grid.has_averages)
        TRY(pool_add(team, &summary->pools[POOL_OF_AVERAGES], index,
                     gives ? replica->means : NULL));
    return pool_add(team, &summary->pools[POOL_OF_HISTORY], index, gives ? replica->rows : NULL);
}

Status summary_save(Summary *summary) {
    if (summary_replicas(summary) == summary->saved) return OK;
    profile_enter(&summary->run->team->profile, PHASE_OUTPUT);
    TRY(write_checkpoint(summary));
    summary->saved = summary_replicas(summary);
    return write_result(summary);
}
