#include "store/result.h"

#include <stdio.h>
#include <string.h>

#include "base/checksum.h"
#include "store/file_layout.h"
#include "store/snapshot.h"
#include "store/xdmf.h"

struct Result {
    Comm *comm;
    ResultShape shape;
    H5File file;
    FileLayout layout;
    int64_t *populations; // of each frame's stored particles
    double *column;       // room for one quantity's history
    uint64_t checksum;
    bool published;
    int warning_count; // that the file has
    int64_t described; // frames that the XDMF file knows of
};

static int statistics_of(const ResultShape *shape) {
    return shape->replicas.count >= 2 ? STATISTIC_COUNT : 1;
}

// Half the entries of an index node. With one node for all frames, no node is ever split, which
// is the one change to an index that a kill could leave half done.
static unsigned node_width(const ResultShape *shape) {
    return (unsigned)min(max(shape->frames, shape->rows / SERIES_CHUNK) / 2 + 4, 1024);
}

static double index_bytes(const ResultShape *shape) {
    return 100.0 * node_width(shape);
}

static double frame_bytes(const ResultShape *shape) {
    return (double)frame_length(shape->grid) * statistics_of(shape) * sizeof(double);
}

static double history_bytes(const ResultShape *shape, int64_t rows) {
    return (double)(rows + SERIES_CHUNK) *
           (double)(row_length(shape->grid) + time_copy_count(shape->grid)) * statistics_of(shape) *
           sizeof(double);
}

static double layout_bytes(const ResultShape *shape) {
    const int64_t coordinates =
        shape->grid.x1.count + shape->grid.x2.count + shape->replicas.count +
        3 * probe_count(shape->grid) +
        (averages_length(shape->grid) + shape->grid.x1.count + shape->grid.x2.count) *
            (shape->grid.has_averages ? statistics_of(shape) : 0) +
        (shape->grid.surfaces ? 3 * shape->grid.surfaces->panels.count : 0);
    return 3e4 * (1 + time_copy_count(shape->grid) + shape->grid.has_averages) +
           (double)coordinates * sizeof(double) +
           index_bytes(shape) * (series_count(shape->grid) + 1 + time_copy_count(shape->grid)) *
               statistics_of(shape);
}

double result_bytes(const ResultShape *shape, double particles) {
    const double each =
        frame_bytes(shape) + (shape->with_particles ? snapshot_bytes(particles) : 0);
    return layout_bytes(shape) + history_bytes(shape, shape->rows) + each * (double)shape->frames;
}

static void write_beginning(Result *result) {
    H5File *file = &result->file;
    provenance_write(file, provenance_result_format(result->shape.provenance),
                     result->shape.provenance);
    h5_set_integer(file, file->id, "finished", 0);
    h5_set_text(file, file->id, "warnings", "");
    h5_set_number(file, file->id, "trusted_until", H5T_NATIVE_DOUBLE, &(double){INFINITY});
    h5_set_integer(file, file->id, "replicas", result->shape.replicas.count);
    H5Dclose(scale_of_numbers(file, file->id, "replica", result->shape.replicas));
    file_layout_create(file, &result->layout);
    if (result->shape.with_particles) snapshots_create(file, result->shape.frames);
}

static Status create_file(Result *result) {
    const ResultShape *shape = &result->shape;
    const hid_t creation = H5Pcreate(H5P_FILE_CREATE);
    H5Pset_istore_k(creation, node_width(shape));
    const Status status = h5_create(&result->file, creation, layout_bytes(shape));
    H5Pclose(creation);
    if (status == OK) write_beginning(result);
    return status;
}

Status result_create(Comm *comm, const ResultShape *shape, Result **created) {
    Error *error = &comm->error;
    Result *result = allocate(error, 1, sizeof *result);
    if (result)
        *result = (Result){
            .comm = comm,
            .shape = *shape,
            .file = {.id = H5I_INVALID_HID,
                     .path = path_draft(shape->path),
                     .comm = comm,
                     .abandon = shape->abandon},
            .layout = {.grid = shape->grid,
                       .statistics = statistics_of(shape),
                       .frames.times = allocate(error, shape->frames, sizeof(double)),
                       .history.times = allocate(error, shape->rows, sizeof(double)),
                       .copies = allocate(error, time_copy_count(shape->grid), sizeof(TimeScale)),
                       .series = allocate(error, series_count(shape->grid),
                                          STATISTIC_COUNT * sizeof(hid_t))},
            .populations = allocate(error, shape->frames, sizeof(int64_t)),
            .column =
                allocate(error, shape->rows * max(probe_count(shape->grid), 1), sizeof(double))};
    if (comm_check_error(comm) != OK || !result || create_file(result) != OK) {
        result_close(result);
        result = NULL;
    }
    *created = result;
    return error->status;
}

static void fold_into_checksum(Result *result, uint64_t sum) {
    result->checksum = checksum_mix(result->checksum) + sum;
}

Status result_add_frame(Result *result, double time, const double *means, const double *errors) {
    const ResultShape *shape = &result->shape;
    FileLayout *layout = &result->layout;
    const int fields = FIELD_COUNT + 2 * surface_count(shape->grid);
    TRY(h5_reserve(&result->file,
                   frame_bytes(shape) + index_bytes(shape) * fields * layout->statistics));
    const Range added = {layout->frames.added, 1};
    for (int n = 0; n < series_count(shape->grid); n++) {
        const Series series = series_number(shape->grid, n);
        for (int s = 0; series_is_in_frames(&series) && s < layout->statistics; s++)
            series_append(&result->file, layout->series[n * STATISTIC_COUNT + s], added,
                          (s == MEAN ? means : errors) + series.offset);
    }
    layout->frames.times[layout->frames.added++] = time;
    fold_into_checksum(result, checksum_of(&time, (Range){0, 1}));
    fold_into_checksum(result, checksum_of(means, (Range){0, frame_length(shape->grid)}));
    return OK;
}

// `values` points to the quantity's `width` values in the first of all rows.
static void append_column(Result *result, hid_t series, const double *values, int64_t width,
                          Range added) {
    for (int64_t i = 0; i < added.count * width; i++)
        result->column[i] =
            values[(added.first + i / width) * row_length(result->shape.grid) + i % width];
    series_append(&result->file, series, added, result->column);
}

Status result_add_history(Result *result, const double *means, const double *errors,
                          int64_t count) {
    const OutputGrid grid = result->shape.grid;
    FileLayout *layout = &result->layout;
    TimeScale *history = &layout->history;
    const Range added = {history->added, count - history->added};
    if (added.count == 0) return OK;
    const double indexes = added.first == 0 ? layout_bytes(&result->shape) : 0;
    TRY(h5_reserve(&result->file, history_bytes(&result->shape, added.count) + indexes));
    for (int n = 0; n < series_count(grid); n++) {
        const Series series = series_number(grid, n);
        for (int s = 0; !series_is_in_frames(&series) && s < layout->statistics; s++)
            append_column(result, layout->series[n * STATISTIC_COUNT + s],
                          (s == MEAN ? means : errors) + series.offset,
                          series.extent == AT_PROBES ? probe_count(grid) : 1, added);
    }
    for (; history->added < count; history->added++)
        history->times[history->added] = means[history->added * row_length(grid)];
    return OK;
}

void result_set_averages(Result *result, double until, const double *means, const double *errors) {
    const FileLayout *layout = &result->layout;
    const int64_t points = averages_length(layout->grid) / AVERAGE_COUNT;
    for (int a = 0; a < AVERAGE_COUNT; a++)
        for (int s = 0; s < layout->statistics; s++)
            table_write(&result->file, layout->averages[a][s],
                        (s == MEAN ? means : errors) + a * points);
    const hid_t group = h5_check(&result->file, H5Gopen2(result->file.id, "mean", H5P_DEFAULT));
    h5_set_number(&result->file, group, "until", H5T_NATIVE_DOUBLE, &until);
    H5Gclose(group);
}

static Status begin_particles(Result *result, int64_t population, Snapshot *snapshot) {
    const Status status = h5_reserve(&result->file, snapshot_bytes((double)population));
    if (status != OK) {
        result->layout.frames.added--; // a frame without its particles must not be committed
        return status;
    }
    result->populations[result->layout.frames.added - 1] = population;
    *snapshot = snapshot_begin(&result->file, population);
    return OK;
}

static void end_particles(Result *result, Snapshot *snapshot) {
    if (result->published) h5_flush(&result->file); // before a name leads to them
    fold_into_checksum(result, snapshot_end(snapshot, result->layout.frames.added - 1));
}

Status result_add_particles(Result *result, const Particles sets[SET_COUNT]) {
    Range parts[SET_COUNT];
    int64_t population = 0;
    for (int s = 0; s < SET_COUNT; s++) {
        parts[s] = (Range){population + comm_exscan(result->comm, sets[s].count), sets[s].count};
        population += comm_sum(result->comm, parts[s].count);
    }
    // Above the wall, x2 and the circulation change their signs.
    const bool mirrors = result->shape.grid.side < 0;
    double *mirrored =
        allocate(&result->comm->error, mirrors ? max(sets[CARRIED].count, sets[SHEET].count) : 0,
                 sizeof *mirrored);
    Snapshot snapshot;
    if (comm_check_error(result->comm) == OK &&
        begin_particles(result, population, &snapshot) == OK) {
        for (int s = 0; s < SET_COUNT; s++)
            for (int c = 0; c < STORED_COLUMNS; c++) {
                const double *values = particles_column(&sets[s], c);
                for (int64_t i = 0; mirrors && c > 0 && i < sets[s].count; i++)
                    mirrored[i] = -values[i];
                snapshot_fill(&snapshot, c, parts[s], mirrors && c > 0 ? mirrored : values);
            }
        end_particles(result, &snapshot);
    }
    free(mirrored);
    return result->comm->error.status;
}

Status result_copy_particles(Result *result, H5File *other) {
    Comm *comm = result->comm;
    const int64_t frame = result->layout.frames.added - 1;
    int64_t population = h5_length(other, particles_name(frame, "x1").text);
    comm_allreduce(comm, &population, 1, MPI_INT64_T, MPI_MIN);
    const Range part = comm_local_range(comm, population);
    double *values = allocate(&comm->error, part.count, sizeof *values);
    Snapshot snapshot;
    if (begin_particles(result, population, &snapshot) == OK) {
        for (int c = 0; c < STORED_COLUMNS; c++) {
            const Name name = particles_name(frame, PARTICLE_COLUMNS[c].name);
            h5_read_part(other, name.text, H5T_NATIVE_DOUBLE, part, values);
            snapshot_fill(&snapshot, c, part, values);
        }
        end_particles(result, &snapshot);
    }
    free(values);
    return comm->error.status;
}

Status result_set_warnings(Result *result, const Warnings *warnings, double trusted_until) {
    H5File *file = &result->file;
    if (warnings->count == result->warning_count) return OK;
    char text[sizeof warnings->lines + 1] = "";
    for (int i = 0; i < warnings->count; i++)
        snprintf(text + strlen(text), sizeof text - strlen(text), "%s%s", i ? "\n" : "",
                 warnings->lines[i]);
    TRY(h5_reserve(file, sizeof text));
    h5_set_text(file, file->id, "warnings", text);
    h5_set_number(file, file->id, "trusted_until", H5T_NATIVE_DOUBLE, &trusted_until);
    result->warning_count = warnings->count;
    return OK;
}

uint64_t result_checksum(const Result *result) {
    return result->checksum;
}

// Rewrites the XDMF file. Not collective.
static void describe(Result *result, Error *error) {
    const XdmfContents contents = {.result = result->shape.path,
                                   .grid = result->shape.grid,
                                   .statistics = result->layout.statistics,
                                   .frames = result->layout.frames.committed,
                                   .times = result->layout.frames.times,
                                   .populations =
                                       result->shape.with_particles ? result->populations : NULL};
    if (result->comm->rank == 0) xdmf_write(&contents, error);
    result->described = contents.frames;
}

// The times are what makes data count, so they reach the disk after the data.
Status result_commit(Result *result) {
    TimeScale *frames = &result->layout.frames, *history = &result->layout.history;
    if (frames->added == frames->committed && history->added == history->committed) return OK;
    h5_flush(&result->file);
    file_layout_commit(&result->file, &result->layout);
    h5_flush(&result->file);
    // The XDMF file is written whole, so a long one is allowed to lag by a tenth.
    if (result->published && frames->committed > result->described + result->described / 10)
        describe(result, &result->comm->error);
    return comm_check_error(result->comm);
}

Status result_publish(Result *result) {
    TRY(result_commit(result));
    if (result->published) return OK;
    Comm *comm = result->comm;
    h5_flush(&result->file);
    if (comm->rank == 0) file_move(result->file.path.text, result->shape.path, &comm->error);
    TRY(comm_check_error(comm));
    result->file.path = path_with(result->shape.path, "");
    result->published = true;
    describe(result, &comm->error);
    return comm_check_error(comm);
}

Status result_finish(Result *result) {
    TRY(result_publish(result));
    if (result->described < result->layout.frames.committed) describe(result, &result->comm->error);
    TRY(comm_check_error(result->comm));
    h5_set_integer(&result->file, result->file.id, "finished", 1);
    h5_flush(&result->file);
    return OK;
}

static void close_file(Result *result) {
    file_layout_close(&result->file, &result->layout);
    h5_close(&result->file);
    if (!result->published && result->comm->rank == 0) remove(result->file.path.text);
    // Only a run that ends early gets here with frames to describe, and it has its own message.
    if (result->published && result->described < result->layout.frames.committed)
        describe(result, &(Error){0});
}

void result_close(Result *result) {
    if (!result) return;
    if (result->file.id >= 0) close_file(result);
    free(result->layout.frames.times);
    free(result->layout.history.times);
    free(result->layout.copies);
    free(result->layout.series);
    free(result->populations);
    free(result->column);
    free(result);
}
