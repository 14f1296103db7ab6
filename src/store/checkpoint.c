#include "store/checkpoint.h"

#include <dirent.h>
#include <inttypes.h>
#include <string.h>

#include <hdf5_hl.h>

#define REPLICA_ENDING CHECKPOINT_SUFFIX "-"
#define SEGMENT_ENDING CHECKPOINT_SUFFIX ".signals-"
#define PREVIOUS_SUFFIX ".previous"

static Path numbered_path(const char *result, const char *ending, int64_t number) {
    char numbered[48];
    snprintf(numbered, sizeof numbered, "%s%" PRId64, ending, number);
    return path_with(result, numbered);
}

Path checkpoint_path(const char *result, int64_t replica, int age) {
    const Path latest = replica == WHOLE_RUN ? path_with(result, CHECKPOINT_SUFFIX)
                                             : numbered_path(result, REPLICA_ENDING, replica);
    return path_with(latest.text, age == PREVIOUS ? PREVIOUS_SUFFIX : "");
}

Path checkpoint_segment_path(const char *result, int64_t segment) {
    return numbered_path(result, SEGMENT_ENDING, segment);
}

static void remove_checkpoint(const char *latest) {
    remove(path_draft(latest).text);
    remove(latest);
    remove(path_with(latest, PREVIOUS_SUFFIX).text);
}

// Removes the checkpoints whose name has this ending and a number below `end`.
static void remove_numbered(const char *result, const char *ending, int64_t end) {
    DIR *folder = opendir(path_folder(result).text);
    if (!folder) return;
    const Path prefix = path_with(path_name(result), ending);
    const size_t length = strlen(prefix.text);
    for (const struct dirent *entry = readdir(folder); entry; entry = readdir(folder)) {
        if (strncmp(entry->d_name, prefix.text, length) != 0) continue;
        const int64_t number = strtoll(entry->d_name + length, NULL, 10);
        if (number >= 0 && number < end)
            remove_checkpoint(numbered_path(result, ending, number).text);
    }
    closedir(folder);
}

void checkpoints_remove_replicas(const char *result, int64_t end) {
    remove_numbered(result, REPLICA_ENDING, end);
}

void checkpoints_remove_all(const char *result) {
    remove_checkpoint(checkpoint_path(result, WHOLE_RUN, LATEST).text);
    remove_numbered(result, REPLICA_ENDING, INT64_MAX);
    remove_numbered(result, SEGMENT_ENDING, INT64_MAX);
}

// The caller closes the type.
static hid_t type_of(const ArrayHeader *array) {
    if (array->type == ITEM_FLOAT_PAIR) return H5Tarray_create2(H5T_NATIVE_FLOAT, 1, &(hsize_t){2});
    return H5Tcopy(array->type == ITEM_REAL ? H5T_NATIVE_DOUBLE : H5T_NATIVE_INT64);
}

static void write_array(void *context, const ArrayHeader *array, Range part, const void *items) {
    H5File *file = context;
    const hid_t type = type_of(array);
    const hid_t dataset = h5_create_array(file, file->id, array->name, type, array->length);
    h5_write_part(file, dataset, type, part, items);
    h5_set_integer(file, dataset, "checksum", (int64_t)array->checksum);
    H5Dclose(dataset);
    H5Tclose(type);
}

static const ReorderedArray *find_reordered(const CheckpointReader *reader, const char *name) {
    for (int r = 0; r < MAX_REORDERED_ARRAYS; r++)
        if (reader->reordered[r].values && strcmp(reader->reordered[r].header.name, name) == 0)
            return &reader->reordered[r];
    return NULL;
}

static bool find_array(void *context, ArrayHeader *array) {
    CheckpointReader *reader = context;
    const ReorderedArray *reordered = find_reordered(reader, array->name);
    if (reordered) {
        *array = reordered->header;
        return true;
    }
    H5File *file = &reader->file;
    if (h5_check(file, H5LTpath_valid(file->id, array->name, false)) <= 0) return false;
    const hid_t dataset = h5_check(file, H5Dopen2(file->id, array->name, H5P_DEFAULT));
    if (dataset < 0) return false;
    array->checksum = (uint64_t)h5_get_integer(file, dataset, "checksum");
    array->length = h5_length(file, array->name);
    H5Dclose(dataset);
    return true;
}

static void read_array(void *context, const ArrayHeader *array, Range part, void *items) {
    CheckpointReader *reader = context;
    const ReorderedArray *reordered = find_reordered(reader, array->name);
    if (reordered) {
        memcpy(items, reordered->values + part.first, (size_t)part.count * ITEM_BYTES);
        return;
    }
    const hid_t type = type_of(array);
    h5_read_part(&reader->file, array->name, type, part, items);
    H5Tclose(type);
}

// The context is an H5File for writing, and a CheckpointReader for reading.
static const ArchiveFormat HDF5_ARCHIVE = {write_array, find_array, read_array};

static void rotate(const char *draft, const char *latest, Error *error) {
    if (!file_exists(latest) ||
        file_move(latest, path_with(latest, PREVIOUS_SUFFIX).text, error) == OK)
        file_move(draft, latest, error);
}

Status checkpoint_write(Comm *comm, const Checkpoint *checkpoint) {
    H5File file = {.path = path_draft(checkpoint->path.text),
                   .comm = comm,
                   .abort_handler = checkpoint->abort_handler,
                   .has_checksums = true};
    Archive archive = {comm, ARCHIVE_MEASURE, &HDF5_ARCHIVE, .file = &file};
    checkpoint->serialize(checkpoint->contents, &archive);
    TRY(comm_check_error(comm));
    TRY(h5_create(&file, H5P_DEFAULT, (double)comm_sum(comm, (int64_t)archive.bytes)));
    provenance_write(&file, FORMAT_OF_NAMED_STATE, checkpoint->provenance);
    archive.mode = ARCHIVE_SAVE;
    checkpoint->serialize(checkpoint->contents, &archive);
    h5_flush(&file);
    h5_close(&file);
    if (comm_check_error(comm) == OK && comm->rank == 0)
        rotate(file.path.text, checkpoint->path.text, &comm->error);
    return comm_check_error(comm);
}

void checkpoint_open(Comm *comm, const char *path, CheckpointReader *reader) {
    H5File *file = &reader->file;
    *reader = (CheckpointReader){.file = h5_open(path)};
    reader->archive = (Archive){comm, ARCHIVE_LOAD, &HDF5_ARCHIVE, reader, .damage = &file->error};
    reader->format = (int)comm_max(comm, (double)h5_get_integer(file, file->id, "format_version"));
    if (archive_is_sound(&reader->archive) && reader->format < FORMAT_OF_NAMED_STATE)
        old_checkpoint_add_views(&reader->archive, reader->format);
    comm_check_error(comm);
}

double checkpoint_time(CheckpointReader *reader) {
    double time = 0;
    if (archive_is_sound(&reader->archive)) archive_real(&reader->archive, "counters/time", &time);
    return archive_is_sound(&reader->archive) ? time : 0;
}

void checkpoint_expect_layout(CheckpointReader *reader, const OutputLayout *layout) {
    if (reader->format >= FORMAT_OF_NAMED_STATE) return;
    old_checkpoint_add_record_views(&reader->archive, layout, reader->reordered);
    comm_check_error(reader->archive.comm);
}

bool checkpoint_close(CheckpointReader *reader) {
    for (int r = 0; r < MAX_REORDERED_ARRAYS; r++)
        free(reader->reordered[r].values);
    h5_close(&reader->file);
    archive_release(&reader->archive);
    return archive_is_sound(&reader->archive);
}
