#include "store/previous_run.h"

#include "store/checkpoint.h"

static bool read_settings(H5File *file, PreviousRun *previous) {
    previous->provenance = provenance_read(file);
    if (file->trouble.status != OK) provenance_release(&previous->provenance);
    return file->trouble.status == OK;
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
    if (file.trouble.status == BAD_INPUT)
        fail(error, BAD_INPUT, "cannot restart '%s': %s; use that version", path,
             file.trouble.message);
    else if (!read_settings_of_checkpoint(path, previous) && !file_is_empty(path) &&
             (opens || !h5_has_signature(path)))
        fail(error, BAD_INPUT,
             "cannot restart '%s': it is not the result of one run; choose another -output", path);
}

Status previous_run_read(Comm *comm, const char *path, PreviousRun *previous) {
    *previous = (PreviousRun){0};
    if (file_exists(path)) read_result(path, previous, &comm->error);
    // The ranks would part ways if they saw different files, as they can while one is written.
    const double seen = (double)(previous->frames + previous->replicas + previous->finished +
                                 previous->provenance.count);
    if (comm_max(comm, seen) != seen)
        fail(&comm->error, BAD_INPUT,
             "the ranks do not all see the same '%s'; put it on a shared disk, and see that no "
             "other run is writing it",
             path);
    return comm_check_error(comm);
}

void previous_run_release(PreviousRun *previous) {
    provenance_release(&previous->provenance);
}

static void read_frame(H5File *file, OutputGrid grid, int64_t frame, double *values) {
    for (int n = 0; n < series_count(grid); n++) {
        const Series series = series_number(grid, n);
        const int64_t points = series.surface >= 0
                                   ? grid.surfaces->surface[series.surface].panels.count
                                   : grid.x1.count;
        const Slab slab = {{frame},
                           {1, series.extent == ON_GRID ? grid.x2.count : points, grid.x1.count}};
        if (series_is_in_frames(&series))
            h5_read_slab(file, series_path(grid, &series, MEAN).text, H5T_NATIVE_DOUBLE, slab,
                         values + series.offset);
    }
}

Status previous_run_copy_frames(Comm *comm, const ResultShape *shape, int64_t count,
                                Result *draft) {
    // The frame's time goes with it, as one more value.
    const int64_t length = frame_length(shape->grid);
    double *values = allocate(&comm->error, length + 1, sizeof *values);
    H5File file = h5_open(shape->path);
    for (int64_t frame = 0; frame < count && comm_check_error(comm) == OK; frame++) {
        if (comm->rank == 0) {
            read_frame(&file, shape->grid, frame, values);
            h5_read_part(&file, "time", H5T_NATIVE_DOUBLE, (Range){frame, 1}, values + length);
        }
        MPI_Bcast(values, (int)length + 1, MPI_DOUBLE, 0, comm->mpi_comm);
        if (result_add_frame(draft, values[length], values, NULL) == OK && shape->with_particles)
            result_copy_particles(draft, &file);
    }
    h5_close(&file);
    free(values);
    return comm_check_error(comm);
}
