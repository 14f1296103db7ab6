#include "driver/resume.h"

#include "driver/log.h"

// What a checkpoint says of the record, beside the arrays that hold it.
enum { FRAME_COUNT, RESULT_CHECKSUM, PROGRESS_LENGTH };
enum {
    MONITOR_LENGTH = sizeof(MonitorState) / sizeof(double),
    SPAN_LENGTH = sizeof(AveragedSpan) / sizeof(double),
    POINT_LENGTH = sizeof(PointAverage) / sizeof(double)
};

static int64_t checkpoint_number(const Replica *replica) {
    return replica->run->job->replicas > 1 ? replica->number : WHOLE_RUN;
}

static int64_t kept_values(const Replica *replica) {
    return replica_keeps_frames(replica)
               ? replica->frame_count * frame_length(replica->run->plan->grid)
               : 0;
}

Status replica_save(Replica *replica) {
    Comm *comm = replica->comm;
    const ResultShape *shape = &replica->run->shape;
    uint64_t reduction[PROGRESS_LENGTH] = {[FRAME_COUNT] = (uint64_t)replica->frame_count};
    profile_enter(&comm->profile, PHASE_OUTPUT);
    if (replica->result) {
        TRY(replica_update_result(replica));
        TRY(result_publish(replica->result));
        reduction[RESULT_CHECKSUM] = result_checksum(replica->result);
    }
    const bool leads = comm->rank == 0;
    const CheckpointArray arrays[] = {
        {"record/tally", COLUMN_INTEGER, reduction, leads ? PROGRESS_LENGTH : 0},
        {"record/monitor", COLUMN_REAL, &replica->monitor.state, leads ? MONITOR_LENGTH : 0},
        {"record/history", COLUMN_REAL, replica->rows,
         leads ? replica->row_count * row_length(replica->run->plan->grid) : 0},
        {"record/frames", COLUMN_REAL, replica->frames, kept_values(replica)},
        {"averages/span", COLUMN_REAL, &replica->averages.span, leads ? SPAN_LENGTH : 0},
        {"averages/sums", COLUMN_REAL, replica->averages.points,
         replica->averages.share.count * POINT_LENGTH}};
    return checkpoint_write(
        comm, &(Checkpoint){.result = shape->path,
                            .replica = checkpoint_number(replica),
                            .provenance = shape->provenance,
                            .abandon = shape->abandon,
                            .state = replica->solver ? solver_state(replica->solver) : NULL,
                            .arrays = arrays,
                            .array_count = COUNT_OF(arrays) - (shape->grid.has_averages ? 0 : 2)});
}

// An ensemble keeps no particles of the replicas that it has pooled, so it cannot carry them on to
// a later time, nor can it use the checkpoint of a single run.
static bool is_of_a_shorter_ensemble(const Job *job, Provenance stored) {
    return job->replicas > 1 && (provenance_number(stored, "t_end") != job->flow.t_end ||
                                 provenance_number(stored, "replicas") == 1);
}

bool resume_open(Run *run, Comm *comm, Path path, H5File *file) {
    if (!run->job->restart || comm->error.status != OK) return false;
    if (comm_sum(comm, comm->rank == 0 && file_exists(path.text)) == 0) return false;
    *file = h5_open(path.text);
    Provenance stored = provenance_read(file);
    bool fits = checkpoint_is_sound(comm, file);
    const Setting *conflict = fits ? provenance_conflict(stored, run->shape.provenance) : NULL;
    if (conflict) fail(&file->trouble, FAILED, "it was made with another -%s", conflict->name);
    const Setting *added =
        fits && !conflict ? provenance_addition(stored, run->shape.provenance) : NULL;
    if (added)
        fail(&comm->error, BAD_INPUT,
             "cannot restart from '%s', which was made without -%s; leave that out, delete the "
             "checkpoint, or choose another -output",
             path.text, added->name);
    fits = fits && !conflict && !added && !is_of_a_shorter_ensemble(run->job, stored);
    provenance_release(&stored);
    if (!fits) resume_close(run, comm, file);
    return fits;
}

bool resume_close(Run *run, Comm *comm, H5File *file) {
    h5_close(file);
    if (checkpoint_is_sound(comm, file)) return comm->error.status == OK;
    progress_pause(&run->progress);
    log_warning(comm, "passing over '%s': %s", file->path.text, file->trouble.message);
    return false;
}

// A checkpoint from before the averages were asked for has none.
static void read_averages(Comm *comm, H5File *file, Averages *averages) {
    if (comm_sum(comm, H5Lexists(file->id, "averages", H5P_DEFAULT) > 0) == 0) return;
    checkpoint_read_whole(comm, file, "averages/span", COLUMN_REAL, SPAN_LENGTH, &averages->span);
    checkpoint_read_part(
        comm, file, "averages/sums", COLUMN_REAL,
        (Range){averages->share.first * POINT_LENGTH, averages->share.count * POINT_LENGTH},
        averages->points);
}

static Status read_record(Replica *replica, H5File *file) {
    Comm *comm = replica->comm;
    uint64_t reduction[PROGRESS_LENGTH] = {0};
    checkpoint_read_whole(comm, file, "record/tally", COLUMN_INTEGER, PROGRESS_LENGTH, reduction);
    if (reduction[FRAME_COUNT] > (uint64_t)replica->run->plan->schedule.frames)
        fail(&file->trouble, FAILED, "it has more frames than this run");
    replica->row_count = h5_length(file, "record/history") / row_length(replica->run->plan->grid);
    if (!checkpoint_is_sound(comm, file)) return OK;
    replica->frame_count = (int64_t)reduction[FRAME_COUNT];
    replica->checksum = reduction[RESULT_CHECKSUM];
    // Rows made on the way to an earlier end time come on top of this schedule's.
    replica->row_capacity += replica->row_count;
    reallocate(&comm->error, &replica->rows,
               replica->row_capacity * row_length(replica->run->plan->grid), sizeof(double));
    TRY(comm_check_error(comm));
    if (checkpoint_format(comm, file) > 1)
        checkpoint_read_whole(comm, file, "record/monitor", COLUMN_REAL, MONITOR_LENGTH,
                              &replica->monitor.state);
    checkpoint_read_whole(comm, file, "record/history", COLUMN_REAL,
                          replica->row_count * row_length(replica->run->plan->grid), replica->rows);
    checkpoint_read_part(comm, file, "record/frames", COLUMN_REAL, (Range){0, kept_values(replica)},
                         replica->frames);
    if (replica->run->plan->grid.has_averages) read_averages(comm, file, &replica->averages);
    return OK;
}

bool replica_load(Replica *replica, int age) {
    Run *run = replica->run;
    H5File file;
    const Path path = checkpoint_path(run->shape.path, checkpoint_number(replica), age);
    if (!resume_open(run, replica->comm, path, &file)) return false;
    // An ensemble needs only the record of a replica that has finished.
    if (replica_clear(replica) == OK && read_record(replica, &file) == OK &&
        !(run->job->replicas > 1 && replica_is_finished(replica)))
        checkpoint_read_state(replica->comm, &file, run->job->flow.surfaces,
                              solver_state(replica->solver));
    return resume_close(run, replica->comm, &file);
}
