#include "store/result.h"

#include <stdio.h>
#include <string.h>

#include "store/file_layout.h"
#include "store/snapshot.h"
#include "store/xdmf.h"

struct Result {
    Comm *comm;
    ResultSpec spec;
    H5File file;
    FileLayout datasets;
    int64_t *particle_counts; // the number of particles stored with each frame
    double *column;           // room for the history of one series
    FrameChecksums checksums;
    bool published;
    int warning_count;   // the warnings that the file holds
    int64_t xdmf_frames; // the frames that the XDMF file lists
};

// A batch that has no replica is left out.
static StatisticList list_statistics(const ResultSpec *spec) {
    const Range replicas = spec->replicas;
    StatisticList stored = {1, {MEAN}};
    for (Statistic s = STANDARD_ERROR; replicas.count >= 2 && s < STATISTIC_COUNT; s++)
        if (s < BATCH_MEAN ||
            (spec->with_batches &&
             sobol_batch_size(replicas.first, replicas.count, (int)s - BATCH_MEAN) > 0))
            stored.list[stored.count++] = s;
    return stored;
}

static int statistics_of(const ResultSpec *spec) {
    return list_statistics(spec).count;
}

// Returns half the entries of a node of HDF5's chunk index, a B-tree. With one node for all frames
// no node is ever split, and a split is the only change to the tree that a kill can leave half
// done.
static unsigned node_width(const ResultSpec *spec) {
    return (unsigned)min(max(spec->frames, spec->rows / SERIES_CHUNK) / 2 + 4, 1024);
}

static double index_bytes(const ResultSpec *spec) {
    return 100.0 * node_width(spec);
}

static double frame_bytes(const ResultSpec *spec) {
    return (double)spec->layout->frame.length * statistics_of(spec) * sizeof(double);
}

static double history_bytes(const ResultSpec *spec, int64_t rows) {
    return (double)(rows + SERIES_CHUNK) *
           (double)(spec->layout->row.length + time_copy_count(spec->layout)) *
           statistics_of(spec) * sizeof(double);
}

static int series_count(const OutputLayout *layout) {
    return record_series_count(layout, &layout->frame) + record_series_count(layout, &layout->row);
}

// Estimates the size of all that is not a frame or a row: metadata, coordinates and averages.
static double layout_bytes(const ResultSpec *spec) {
    const int64_t coordinates =
        spec->layout->x1.count + spec->layout->x2.count +
        spec->replicas.count * (1 + spec->samples.count) + 3 * probe_count(spec->layout) +
        (spec->layout->averages.length + spec->layout->x1.count + spec->layout->x2.count) *
            (spec->layout->has_averages ? statistics_of(spec) : 0) +
        3 * panel_count(spec->layout);
    return 3e4 * (1 + time_copy_count(spec->layout) + spec->layout->has_averages) *
               ceil(statistics_of(spec) / 2.0) +
           1e3 * spec->samples.count + (double)coordinates * sizeof(double) +
           index_bytes(spec) * (series_count(spec->layout) + 1 + time_copy_count(spec->layout)) *
               statistics_of(spec);
}

static double signal_bytes(const ResultSpec *spec) {
    if (!spec->with_signals) return 0;
    return (double)spec->replicas.count * (double)(spec->rows * (spec->layout->row.length - 1)) *
               sizeof(double) +
           (double)spec->rows * sizeof(double) +
           2e3 * record_series_count(spec->layout, &spec->layout->row);
}

double result_bytes(const ResultSpec *spec, double particles) {
    const double bytes_per_frame =
        frame_bytes(spec) + (spec->with_particles ? snapshot_bytes(particles) : 0);
    return layout_bytes(spec) + history_bytes(spec, spec->rows) + signal_bytes(spec) +
           bytes_per_frame * (double)spec->frames;
}

static Status write_header(Result *result) {
    H5File *file = &result->file;
    provenance_write(file, provenance_result_format(result->spec.provenance),
                     result->spec.provenance);
    h5_set_integer(file, file->id, "finished", 0);
    h5_set_text(file, file->id, "warnings", "");
    h5_set_number(file, file->id, "trusted_until", H5T_NATIVE_DOUBLE, &(double){INFINITY});
    h5_set_integer(file, file->id, "replicas", result->spec.replicas.count);
    const hid_t replicas = scale_of_numbers(file, file->id, "replica", result->spec.replicas);
    file_layout_create(file, &result->datasets);
    if (result->spec.with_particles) snapshots_create(file, result->spec.frames);
    const Status status =
        samples_write(file, &result->spec.samples, result->spec.replicas, replicas);
    H5Dclose(replicas);
    return status;
}

static Status create_file(Result *result) {
    const ResultSpec *spec = &result->spec;
    const hid_t creation = H5Pcreate(H5P_FILE_CREATE);
    H5Pset_istore_k(creation, node_width(spec));
    const Status status = h5_create(&result->file, creation, layout_bytes(spec));
    H5Pclose(creation);
    return status == OK ? write_header(result) : status;
}

Status result_create(Comm *comm, const ResultSpec *spec, Result **created) {
    Error *error = &comm->error;
    Result *result = allocate(error, 1, sizeof *result);
    if (result)
        *result = (Result){
            .comm = comm,
            .spec = *spec,
            .file = {.id = H5I_INVALID_HID,
                     .path = path_draft(spec->path),
                     .comm = comm,
                     .abort_handler = spec->abort_handler},
            .datasets = {.layout = spec->layout,
                         .statistics = list_statistics(spec),
                         .frames.times = allocate(error, spec->frames, sizeof(double)),
                         .history.times = allocate(error, spec->rows, sizeof(double)),
                         .copies =
                             allocate(error, time_copy_count(spec->layout), sizeof(TimeScale)),
                         .series = allocate(error, series_count(spec->layout), sizeof(Series))},
            .particle_counts = allocate(error, spec->frames, sizeof(int64_t)),
            .column =
                allocate(error, spec->rows * max(probe_count(spec->layout), 1), sizeof(double))};
    if (comm_check_error(comm) != OK || !result || create_file(result) != OK) {
        result_close(result);
        result = NULL;
    }
    *created = result;
    return error->status;
}

static void extend_checksum(uint64_t *checksum, const double *values, int64_t count) {
    *checksum = checksum_chain(*checksum, checksum_of(values, (Range){0, count}));
}

Status result_add_frame(Result *result, double time, StatisticReader reader) {
    const ResultSpec *spec = &result->spec;
    const RecordLayout *frame = &spec->layout->frame;
    FileLayout *datasets = &result->datasets;
    const int count = record_series_count(spec->layout, frame) * datasets->statistics.count;
    TRY(h5_reserve(&result->file, frame_bytes(spec) + index_bytes(spec) * count));
    const Range added = {datasets->frames.added, 1};
    for (int s = 0; s < datasets->statistics.count; s++) {
        const double *values = reader.read(reader.context, datasets->statistics.list[s]);
        for (int n = 0; n < datasets->series_count; n++) {
            const Series *series = &datasets->series[n];
            if (series->is_in_frames)
                series_append(&result->file, series->datasets[s], added,
                              values + series->values.first);
        }
        for (int o = 0; s == MEAN && o < frame->count; o++)
            extend_checksum(&result->checksums.outputs[o], values + frame->outputs[o].offset,
                            frame->outputs[o].count);
    }
    datasets->frames.times[datasets->frames.added++] = time;
    extend_checksum(&result->checksums.times_and_particles, &time, 1);
    return OK;
}

// `values` points to the series' `width` values in row 0 of the history.
static void append_column(Result *result, hid_t series, const double *values, int64_t width,
                          Range added) {
    for (int64_t i = 0; i < added.count * width; i++)
        result->column[i] =
            values[(added.first + i / width) * result->spec.layout->row.length + i % width];
    series_append(&result->file, series, added, result->column);
}

Status result_add_history(Result *result, StatisticReader reader, int64_t count) {
    const OutputLayout *layout = result->spec.layout;
    FileLayout *datasets = &result->datasets;
    TimeScale *history = &datasets->history;
    const Range added = {history->added, count - history->added};
    if (added.count == 0) return OK;
    const double indexes = added.first == 0 ? layout_bytes(&result->spec) : 0;
    TRY(h5_reserve(&result->file, history_bytes(&result->spec, added.count) + indexes));
    for (int s = 0; s < datasets->statistics.count; s++) {
        const double *values = reader.read(reader.context, datasets->statistics.list[s]);
        for (int n = 0; n < datasets->series_count; n++) {
            const Series *series = &datasets->series[n];
            if (!series->is_in_frames)
                append_column(result, series->datasets[s], values + series->values.first,
                              series->values.count, added);
        }
        for (; s == MEAN && history->added < count; history->added++)
            history->times[history->added] = values[history->added * layout->row.length];
    }
    return OK;
}

Status result_begin_signals(Result *result) {
    H5File *file = &result->file;
    const TimeScale *history = &result->datasets.history;
    TRY(h5_reserve(file, signal_bytes(&result->spec)));
    const hid_t replicas = h5_check(file, H5Dopen2(file->id, "replica", H5P_DEFAULT));
    signals_create(file, result->spec.layout, replicas, result->spec.replicas.count, history->times,
                   history->added);
    H5Dclose(replicas);
    return OK;
}

Status result_add_signals(Result *result, Range part, const double *histories) {
    return signals_write(&result->file, result->spec.layout, part, result->datasets.history.added,
                         histories);
}

void result_set_averages(Result *result, double until, StatisticReader reader) {
    const FileLayout *datasets = &result->datasets;
    const RecordLayout *averages = &datasets->layout->averages;
    for (int s = 0; s < datasets->statistics.count; s++) {
        const double *values = reader.read(reader.context, datasets->statistics.list[s]);
        for (int a = 0; a < averages->count; a++)
            table_write(&result->file, datasets->averages[a][s],
                        values + averages->outputs[a].offset);
    }
    const hid_t group = h5_check(&result->file, H5Gopen2(result->file.id, "mean", H5P_DEFAULT));
    h5_set_number(&result->file, group, "until", H5T_NATIVE_DOUBLE, &until);
    H5Gclose(group);
}

static Status begin_particles(Result *result, int64_t particle_count, Snapshot *snapshot) {
    const Status status = h5_reserve(&result->file, snapshot_bytes((double)particle_count));
    if (status != OK) {
        result->datasets.frames.added--; // a frame without its particles must not be committed
        return status;
    }
    result->particle_counts[result->datasets.frames.added - 1] = particle_count;
    *snapshot = snapshot_begin(&result->file, particle_count);
    return OK;
}

// Returns the checksum of the particles.
static uint64_t end_particles(Result *result, Snapshot *snapshot) {
    if (result->published) h5_flush(&result->file); // the data must be on disk before their link
    const uint64_t checksum = snapshot_end(snapshot, result->datasets.frames.added - 1);
    result->checksums.times_and_particles =
        checksum_chain(result->checksums.times_and_particles, checksum);
    return checksum;
}

Status result_add_particles(Result *result, const Particles sets[SET_COUNT]) {
    Range parts[SET_COUNT];
    int64_t particle_count = 0;
    for (int s = 0; s < SET_COUNT; s++) {
        parts[s] =
            (Range){particle_count + comm_exscan(result->comm, sets[s].count), sets[s].count};
        particle_count += comm_sum(result->comm, parts[s].count);
    }
    // For a fluid above the wall, x2 and the circulation change sign in the user's frame.
    const bool mirrors = result->spec.layout->side < 0;
    double *mirrored =
        allocate(&result->comm->error, mirrors ? max(sets[CARRIED].count, sets[SHEET].count) : 0,
                 sizeof *mirrored);
    Snapshot snapshot;
    if (comm_check_error(result->comm) == OK &&
        begin_particles(result, particle_count, &snapshot) == OK) {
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

Status result_copy_particles(Result *result, H5File *other, uint64_t *checksum) {
    Comm *comm = result->comm;
    const int64_t frame = result->datasets.frames.added - 1;
    int64_t particle_count = h5_length(other, particles_path(frame, "x1").text);
    comm_allreduce(comm, &particle_count, 1, MPI_INT64_T, MPI_MIN);
    const Range part = comm_local_range(comm, particle_count);
    double *values = allocate(&comm->error, part.count, sizeof *values);
    Snapshot snapshot;
    if (begin_particles(result, particle_count, &snapshot) == OK) {
        for (int c = 0; c < STORED_COLUMNS; c++) {
            const Name name = particles_path(frame, PARTICLE_COLUMNS[c].name);
            h5_read_part(other, name.text, H5T_NATIVE_DOUBLE, part, values);
            snapshot_fill(&snapshot, c, part, values);
        }
        *checksum = end_particles(result, &snapshot);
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

Status result_set_force_difference(Result *result, double difference) {
    H5File *file = &result->file;
    TRY(h5_reserve(file, sizeof difference));
    h5_set_number(file, file->id, "force_difference", H5T_NATIVE_DOUBLE, &difference);
    return OK;
}

FrameChecksums result_checksums(const Result *result) {
    return result->checksums;
}

// Rewrites the XDMF file on rank 0. It is not collective.
static void write_xdmf(Result *result, Error *error) {
    const XdmfContents contents = {
        .result = result->spec.path,
        .layout = result->spec.layout,
        .statistics = (int)min(result->datasets.statistics.count, BATCH_MEAN),
        .frames = result->datasets.frames.committed,
        .times = result->datasets.frames.times,
        .particle_counts = result->spec.with_particles ? result->particle_counts : NULL};
    if (result->comm->rank == 0) xdmf_write(&contents, error);
    result->xdmf_frames = contents.frames;
}

// Data are valid only once their time is stored, so the times reach the disk after the data.
Status result_commit(Result *result) {
    TimeScale *frames = &result->datasets.frames, *history = &result->datasets.history;
    if (frames->added == frames->committed && history->added == history->committed) return OK;
    h5_flush(&result->file);
    file_layout_commit(&result->file, &result->datasets);
    h5_flush(&result->file);
    // The XDMF file is rewritten in full, so it may lag by a tenth of the frames to save time.
    if (result->published && frames->committed > result->xdmf_frames + result->xdmf_frames / 10)
        write_xdmf(result, &result->comm->error);
    return comm_check_error(result->comm);
}

Status result_publish(Result *result) {
    TRY(result_commit(result));
    if (result->published) return OK;
    Comm *comm = result->comm;
    h5_flush(&result->file);
    if (comm->rank == 0) file_move(result->file.path.text, result->spec.path, &comm->error);
    TRY(comm_check_error(comm));
    result->file.path = path_with(result->spec.path, "");
    result->published = true;
    write_xdmf(result, &comm->error);
    return comm_check_error(comm);
}

Status result_finish(Result *result) {
    TRY(result_publish(result));
    if (result->xdmf_frames < result->datasets.frames.committed)
        write_xdmf(result, &result->comm->error);
    TRY(comm_check_error(result->comm));
    h5_set_integer(&result->file, result->file.id, "finished", 1);
    h5_flush(&result->file);
    return OK;
}

static void close_file(Result *result) {
    file_layout_close(&result->file, &result->datasets);
    h5_close(&result->file);
    if (!result->published && result->comm->rank == 0) remove(result->file.path.text);
    // The XDMF file can lag here only if the run ends early. That has its own message, so a failure
    // to write is ignored.
    if (result->published && result->xdmf_frames < result->datasets.frames.committed)
        write_xdmf(result, &(Error){0});
}

void result_close(Result *result) {
    if (!result) return;
    if (result->file.id >= 0) close_file(result);
    free(result->datasets.frames.times);
    free(result->datasets.history.times);
    free(result->datasets.copies);
    free(result->datasets.series);
    free(result->particle_counts);
    free(result->column);
    free(result);
}
