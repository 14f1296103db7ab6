#include "driver/resume.h"

#include "driver/log.h"
#include "driver/replica_options.h"
#include "store/record_archive.h"

static int64_t checkpoint_number(const Replica *replica) {
    return replica->run->job->replicas > 1 ? replica->number : WHOLE_RUN;
}

// Rows that were recorded on the way to an earlier end time come on top of this schedule's.
static Status make_room_for_rows(Replica *replica, int64_t stored) {
    replica->row_count = stored;
    replica->row_capacity += stored;
    reallocate(&replica->comm->error, &replica->rows,
               replica->row_capacity * replica->run->plan->layout.row.length, sizeof(double));
    return comm_check_error(replica->comm);
}

// Every rank holds the whole history, and transfers one block of it.
static Status serialize_history(Replica *replica, Archive *archive) {
    static const char TIMES[] = "history/row/time";
    const RecordLayout *row = &replica->run->plan->layout.row;
    archive_require(archive, TIMES);
    if (archive_is_loading(archive))
        TRY(make_room_for_rows(replica, max(archive_length(archive, TIMES), 0)));
    const int64_t total = replica->row_count * row->length;
    const Range block = comm_local_range(replica->comm, total);
    TRY(records_serialize(archive, "history", row, block, replica->rows + block.first));
    if (archive_is_loading(archive)) comm_allgather_blocks(replica->comm, replica->rows, total);
    return OK;
}

// The frames of a single run are in its result, so its checkpoint holds only their checksums.
static Status serialize_frames(Replica *replica, Archive *archive) {
    const Plan *plan = replica->run->plan;
    int64_t count = replica->frame_count;
    archive_require(archive, "frame_count");
    archive_integer(archive, "frame_count", &count);
    if ((uint64_t)count > (uint64_t)plan->schedule.frames) {
        fail(archive->damage, FAILED, "it has more frames than this run");
        return OK;
    }
    replica->frame_count = count;
    if (plan->job->replicas == 1) {
        frame_checksums_serialize(&replica->checksums, &plan->layout.frame, archive);
        return OK;
    }
    const Range kept = {0, replica_keeps_frames(replica) ? count * plan->layout.frame.length : 0};
    return records_serialize(archive, "frames", &plan->layout.frame, kept, replica->frames);
}

// An ensemble needs only the record and the warnings of a replica that has finished.
static void serialize_replica(void *contents, Archive *archive) {
    Replica *replica = contents;
    if (serialize_frames(replica, archive) != OK || serialize_history(replica, archive) != OK)
        return;
    if (replica->own_flow && !archive_is_loading(archive))
        replica_options_serialize(&replica->own_flow->job, archive);
    interval_means_serialize(&replica->interval_means, archive);
    if (replica->run->plan->layout.has_averages) averages_serialize(&replica->averages, archive);
    if (replica->run->job->replicas > 1 && replica_is_finished(replica))
        monitor_serialize(&replica->simulation.monitor, archive);
    else
        simulation_serialize(&replica->simulation, archive);
}

Status replica_save(Replica *replica) {
    const ResultSpec *spec = &replica->run->spec;
    profile_enter(&replica->comm->profile, PHASE_OUTPUT);
    if (replica->result) {
        TRY(replica_update_result(replica));
        TRY(result_publish(replica->result));
        replica->checksums = result_checksums(replica->result);
    }
    return checkpoint_write(
        replica->comm,
        &(Checkpoint){.path = checkpoint_path(spec->path, checkpoint_number(replica), LATEST),
                      .provenance = spec->provenance,
                      .abort_handler = spec->abort_handler,
                      .serialize = serialize_replica,
                      .contents = replica});
}

// An ensemble keeps no particles of its finished replicas, so it cannot continue them to a later
// time. Nor can it use the checkpoint of a single run.
static bool is_of_a_shorter_ensemble(const Job *job, Provenance stored) {
    return job->replicas > 1 && (provenance_number(stored, "t_end") != job->flow.t_end ||
                                 provenance_number(stored, "replicas") == 1);
}

bool resume_open(RunContext *run, Comm *comm, Path path, CheckpointReader *reader) {
    if (!run->job->restart || comm->error.status != OK) return false;
    if (comm_sum(comm, comm->rank == 0 && file_exists(path.text)) == 0) return false;
    checkpoint_open(comm, path.text, reader);
    H5File *file = &reader->file;
    Provenance stored = provenance_read(file);
    bool fits = archive_is_sound(&reader->archive) && comm->error.status == OK;
    const double reached = checkpoint_time(reader);
    const Setting *conflict =
        fits ? provenance_conflict(stored, run->spec.provenance, reached) : NULL;
    if (conflict) fail(&file->error, FAILED, "it was made with another -%s", conflict->name);
    const Setting *added =
        fits && !conflict ? provenance_addition(stored, run->spec.provenance, reached) : NULL;
    if (added)
        fail(&comm->error, BAD_INPUT,
             "cannot restart from '%s', which was made without -%s; leave that out, delete the "
             "checkpoint, or choose another -output",
             path.text, added->name);
    fits = fits && !conflict && !added && !is_of_a_shorter_ensemble(run->job, stored);
    provenance_release(&stored);
    if (fits) checkpoint_expect_layout(reader, &run->plan->layout);
    fits = fits && comm->error.status == OK;
    if (!fits) resume_close(run, comm, reader);
    return fits;
}

bool resume_close(RunContext *run, Comm *comm, CheckpointReader *reader) {
    if (checkpoint_close(reader)) return comm->error.status == OK;
    progress_pause(&run->progress);
    log_warning(comm, "passing over '%s': %s", reader->file.path.text, reader->file.error.message);
    return false;
}

bool replica_load(Replica *replica, int age) {
    RunContext *run = replica->run;
    CheckpointReader reader;
    const Path path = checkpoint_path(run->spec.path, checkpoint_number(replica), age);
    if (!resume_open(run, replica->comm, path, &reader)) return false;
    if (replica_clear(replica, &reader.archive) == OK) serialize_replica(replica, &reader.archive);
    if (!resume_close(run, replica->comm, &reader)) return false;
    // Averages that have yet to begin can hold only the sums from an earlier -average_from.
    if (run->job->replicas == 1 &&
        run->job->average_from >= simulation_counters(&replica->simulation)->time)
        averages_begin_anew(&replica->averages);
    return true;
}
