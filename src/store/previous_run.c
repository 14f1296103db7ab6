#include "store/previous_run.h"

#include "store/checkpoint.h"
#include "store/record_archive.h"

static bool read_settings(H5File *file, PreviousRun *previous) {
    previous->provenance = provenance_read(file);
    if (file->error.status != OK) provenance_release(&previous->provenance);
    return file->error.status == OK;
}

static bool read_settings_of_checkpoint(const char *path, PreviousRun *previous) {
    bool found = false;
    for (int age = 0; age < CHECKPOINT_AGES && !found; age++) {
        H5File file = h5_open(checkpoint_path(path, WHOLE_RUN, age).text);
        found = read_settings(&file, previous);
        h5_close(&file);
    }
    return found;
}

static void read_result(const char *path, PreviousRun *previous, Error *error) {
    H5File file = h5_open(path);
    const bool opens = file.id >= 0;
    previous->finished = h5_get_integer(&file, file.id, "finished") != 0;
    previous->replicas = h5_get_integer(&file, file.id, "replicas");
    previous->frames = h5_length(&file, "time");
    const bool intact = read_settings(&file, previous);
    h5_close(&file);
    if (intact) return;
    *previous = (PreviousRun){.damaged = true};
    if (file.error.status == BAD_INPUT)
        fail(error, BAD_INPUT, "cannot restart '%s': %s; use that version", path,
             file.error.message);
    else if (!read_settings_of_checkpoint(path, previous) && !file_is_empty(path) &&
             (opens || !h5_has_signature(path)))
        fail(error, BAD_INPUT,
             "cannot restart '%s': it is not the result of one run; choose another -output", path);
}

static double latest_checkpoint_time(Comm *comm, const char *path) {
    double time = 0;
    for (int age = 0; age < CHECKPOINT_AGES && time == 0 && comm->error.status == OK; age++) {
        CheckpointReader reader;
        checkpoint_open(comm, checkpoint_path(path, WHOLE_RUN, age).text, &reader);
        time = checkpoint_time(&reader);
        checkpoint_close(&reader);
        comm_check_error(comm);
    }
    return time;
}

Status previous_run_read(Comm *comm, const char *path, PreviousRun *previous) {
    *previous = (PreviousRun){0};
    if (file_exists(path)) read_result(path, previous, &comm->error);
    // Ranks can see different files while one is being written, and would then diverge.
    const double seen = (double)(previous->frames + previous->replicas + previous->finished +
                                 previous->provenance.count);
    if (comm_max(comm, seen) != seen)
        fail(&comm->error, BAD_INPUT,
             "the ranks do not all see the same '%s'; put it on a shared disk, and see that no "
             "other run is writing it",
             path);
    TRY(comm_check_error(comm));
    if (provenance_number(previous->provenance, "replicas") == 1)
        previous->checkpoint_time = latest_checkpoint_time(comm, path);
    return comm->error.status;
}

void previous_run_release(PreviousRun *previous) {
    provenance_release(&previous->provenance);
}

void frame_checksums_serialize(FrameChecksums *checksums, const RecordLayout *frame,
                               Archive *archive) {
    const size_t mark = archive_enter(archive, "frame_checksums");
    archive_integer(archive, "times_and_particles", (int64_t *)&checksums->times_and_particles);
    for (int o = 0; o < frame->count; o++)
        archive_integer(archive, output_archive_name(&frame->outputs[o]).text,
                        (int64_t *)&checksums->outputs[o]);
    if (archive_is_loading(archive))
        archive_integer(archive, "packed", (int64_t *)&checksums->packed);
    archive_leave(archive, mark);
}

static void read_output(H5File *file, const OutputLayout *layout, const Output *output,
                        int64_t frame, double *values) {
    const int count = output_is_by_surface(output) ? surface_count(layout) : 1;
    for (int n = 0; n < count; n++) {
        const int surface = output_is_by_surface(output) ? n : WHOLE_FLOW;
        const Range part = output_values(layout, output, surface);
        const Hyperslab slab = {
            {frame},
            {1, output->placement == ON_GRID ? layout->x2.count : part.count, layout->x1.count}};
        h5_read_slab(file, output_path(layout, output, surface, MEAN).text, H5T_NATIVE_DOUBLE, slab,
                     values + part.first);
    }
}

// Reads the outputs that can be verified, followed by the frame's time.
static void read_frame(H5File *file, const OutputLayout *layout, const FrameChecksums *expected,
                       int64_t frame, double *values) {
    for (int o = 0; o < layout->frame.count; o++) {
        const Output *output = &layout->frame.outputs[o];
        if (expected->packed ? old_frame_offset(layout, output) >= 0 : expected->outputs[o] != 0)
            read_output(file, layout, output, frame, values);
        else
            for (int64_t i = 0; i < output->count; i++)
                values[output->offset + i] = NAN;
    }
    h5_read_part(file, "time", H5T_NATIVE_DOUBLE, (Range){frame, 1}, values + layout->frame.length);
}

static bool checksums_agree(const FrameChecksums *expected, const FrameChecksums *found) {
    if (expected->packed) return found->packed == expected->packed;
    for (int o = 0; o < MAX_OUTPUTS; o++)
        if (expected->outputs[o] != 0 && found->outputs[o] != expected->outputs[o]) return false;
    return found->times_and_particles == expected->times_and_particles;
}

bool previous_run_copy_frames(Comm *comm, const ResultSpec *spec, int64_t count,
                              const FrameChecksums *expected, Result *draft) {
    const int64_t length = spec->layout->frame.length;
    double *values = allocate(&comm->error, length + 1, sizeof *values);
    H5File file = h5_open(spec->path);
    uint64_t packed = 0, of_particles = 0;
    for (int64_t frame = 0; frame < count && comm_check_error(comm) == OK; frame++) {
        if (comm->rank == 0) read_frame(&file, spec->layout, expected, frame, values);
        MPI_Bcast(values, (int)length + 1, MPI_DOUBLE, 0, comm->mpi_comm);
        if (result_add_frame(draft, values[length], own_values(values)) == OK &&
            spec->with_particles)
            result_copy_particles(draft, &file, &of_particles);
        if (expected->packed)
            packed = old_frames_checksum(packed, spec->layout, values[length], values,
                                         spec->with_particles ? &of_particles : NULL);
    }
    h5_close(&file);
    free(values);
    FrameChecksums found = result_checksums(draft);
    found.packed = packed;
    return comm_check_error(comm) == OK && checksums_agree(expected, &found);
}
