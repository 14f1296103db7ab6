#include "driver/resume.h"

#include "driver/log.h"

// What a checkpoint says of the record, beside the arrays that hold it.
enum { FRAME_COUNT, RESULT_CHECKSUM, PROGRESS_LENGTH };
enum {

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

// Loading makes room for the rows.
static Status serialize_record(Replica *replica, Archive *archive) {
    Comm *comm = replica->comm;
    const Plan *plan = replica->run->plan;
    const bool leads = comm->rank == 0;
    int64_t progress[PROGRESS_LENGTH] = {replica->frame_count, (int64_t)replica->checksum};
    archive_require(archive, "record/tally");
    archive_distributed(archive, "record/tally", ITEM_INTEGER, progress,
                        leads ? PROGRESS_LENGTH : 0);
    if (archive_is_loading(archive)) {
        MPI_Bcast(progress, PROGRESS_LENGTH, MPI_INT64_T, 0, comm->mpi_comm);
        if ((uint64_t)progress[FRAME_COUNT] > (uint64_t)plan->schedule.frames)
            fail(archive->damage, FAILED, "it has more frames than this run");
        replica->row_count =
            max(archive_length(archive, "record/history"), 0) / row_length(plan->grid);
        if (!archive_is_sound(archive)) return OK;
        replica->frame_count = progress[FRAME_COUNT];
        replica->checksum = (uint64_t)progress[RESULT_CHECKSUM];
        // Rows made on the way to an earlier end time come on top of this schedule's.
        replica->row_capacity += replica->row_count;
        reallocate(&comm->error, &replica->rows, replica->row_capacity * row_length(plan->grid),
                   sizeof(double));
        TRY(comm_check_error(comm));
    }
    archive_reals(archive, "record/history", replica->rows,
                  replica->row_count * row_length(plan->grid));
    archive_distributed(archive, "record/frames", ITEM_REAL, replica->frames, kept_values(replica));
    if (!plan->grid.has_averages) return OK;
    archive_reals(archive, "averages/span", (double *)&replica->averages.span, SPAN_LENGTH);
    archive_distributed(archive, "averages/sums", ITEM_REAL, replica->averages.points,
                        replica->averages.share.count * POINT_LENGTH);
    return OK;
}

// An ensemble needs only the record and the warnings of a replica that has finished.
static void serialize_replica(void *contents, Archive *archive) {
    Replica *replica = contents;
    if (serialize_record(replica, archive) != OK) return;
    if (replica->run->job->replicas > 1 && replica_is_finished(replica))
        monitor_serialize(&replica->simulation.monitor, archive);
    else
        simulation_serialize(&replica->simulation, archive);
}

Status replica_save(Replica *replica) {
    const ResultShape *shape = &replica->run->shape;
    profile_enter(&replica->comm->profile, PHASE_OUTPUT);
    if (replica->result) {
        TRY(replica_update_result(replica));
        TRY(result_publish(replica->result));
        replica->checksum = result_checksum(replica->result);
    }
    return checkpoint_write(replica->comm, &(Checkpoint){.result = shape->path,
                                                         .replica = checkpoint_number(replica),
                                                         .provenance = shape->provenance,
                                                         .abandon = shape->abandon,
                                                         .serialize = serialize_replica,
                                                         .contents = replica});
}

// An ensemble keeps no particles of the replicas that it has pooled, so it cannot carry them on to
// a later time, nor can it use the checkpoint of a single run.
static bool is_of_a_shorter_ensemble(const Job *job, Provenance stored) {
    return job->replicas > 1 && (provenance_number(stored, "t_end") != job->flow.t_end ||
                                 provenance_number(stored, "replicas") == 1);
}

bool resume_open(Run *run, Comm *comm, Path path, CheckpointReader *reader) {
    if (!run->job->restart || comm->error.status != OK) return false;
    if (comm_sum(comm, comm->rank == 0 && file_exists(path.text)) == 0) return false;
    checkpoint_open(comm, path.text, reader);
    H5File *file = &reader->file;
    Provenance stored = provenance_read(file);
    bool fits = archive_is_sound(&reader->archive) && comm->error.status == OK;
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
    if (!fits) resume_close(run, comm, reader);
    return fits;
}

bool resume_close(Run *run, Comm *comm, CheckpointReader *reader) {
    if (checkpoint_close(reader)) return comm->error.status == OK;
    progress_pause(&run->progress);
    log_warning(comm, "passing over '%s': %s", reader->file.path.text,
                reader->file.trouble.message);
    return false;
}

bool replica_load(Replica *replica, int age) {
    Run *run = replica->run;
    CheckpointReader reader;
    const Path path = checkpoint_path(run->shape.path, checkpoint_number(replica), age);
    if (!resume_open(run, replica->comm, path, &reader)) return false;
    if (replica_clear(replica) == OK) serialize_replica(replica, &reader.archive);
    return resume_close(run, replica->comm, &reader);
}
