#include "store/checkpoint.h"

#include <dirent.h>
#include <inttypes.h>
#include <string.h>

#include "store/checksum.h"
#include "store/quantities.h"

#define ENDING ".checkpoint"
#define REPLICA_ENDING ENDING "-"

Path checkpoint_path(const char *result, int64_t replica, int age) {
    char ending[40] = ENDING;
    if (replica != WHOLE_RUN) snprintf(ending, sizeof ending, REPLICA_ENDING "%" PRId64, replica);
    return path_with(path_with(result, ending).text, age == PREVIOUS ? ".previous" : "");
}

static void remove_checkpoint(const char *result, int64_t replica) {
    remove(path_draft(checkpoint_path(result, replica, LATEST).text).text);
    for (int age = 0; age < CHECKPOINT_AGES; age++)
        remove(checkpoint_path(result, replica, age).text);
}

void checkpoints_remove_replicas(const char *result, int64_t end) {
    DIR *folder = opendir(path_folder(result).text);
    if (!folder) return;
    const Path prefix = path_with(path_name(result), REPLICA_ENDING);
    const size_t length = strlen(prefix.text);
    for (const struct dirent *entry = readdir(folder); entry; entry = readdir(folder)) {
        if (strncmp(entry->d_name, prefix.text, length) != 0) continue;
        const int64_t replica = strtoll(entry->d_name + length, NULL, 10);
        if (replica >= 0 && replica < end) remove_checkpoint(result, replica);
    }
    closedir(folder);
}

void checkpoints_remove_all(const char *result) {
    remove_checkpoint(result, WHOLE_RUN);
    checkpoints_remove_replicas(result, INT64_MAX);
}

// The caller closes it.
static hid_t type_of(ColumnType type) {
    if (type == COLUMN_FLOAT_PAIR) return H5Tarray_create2(H5T_NATIVE_FLOAT, 1, &(hsize_t){2});
    return H5Tcopy(type == COLUMN_REAL ? H5T_NATIVE_DOUBLE : H5T_NATIVE_INT64);
}

static bool has_column(const Particles *set, int column) {
    return (set->extras & PARTICLE_COLUMNS[column].extra) == PARTICLE_COLUMNS[column].extra;
}

static void write_array(H5File *file, CheckpointArray array) {
    Comm *comm = file->comm;
    const Range part = {comm_exscan(comm, array.count), array.count};
    uint64_t totals[] = {(uint64_t)part.count, checksum_of(array.items, part)};
    comm_allreduce(comm, totals, COUNT_OF(totals), MPI_UINT64_T, MPI_SUM);
    const hid_t type = type_of(array.type);
    const hid_t dataset = h5_create_array(file, file->id, array.name, type, (int64_t)totals[0]);
    h5_write_part(file, dataset, type, part, array.items);
    h5_set_integer(file, dataset, "checksum", (int64_t)totals[1]);
    H5Dclose(dataset);
    H5Tclose(type);
}

enum {
    MEMORY_LENGTH = sizeof(PanelMemory) / sizeof(double),
    WAKE_LENGTH = sizeof(Wake) / sizeof(double)
};

// The names of a boundary's arrays.
typedef struct {
    const char *theta, *theta_mean;
} BoundaryNames;

static const BoundaryNames OF_WALL = {"theta", "theta_mean"},
                           OF_SURFACES = {"surfaces/theta", "surfaces/theta_mean"};

// Returns the length of its arrays on this rank.
static int64_t write_boundary(H5File *file, BoundaryNames names, const BoundaryState *state) {
    const int64_t count = file->comm->rank == 0 && state->theta ? state->panels.count + 1 : 0;
    write_array(file, (CheckpointArray){names.theta, COLUMN_REAL, state->theta, count});
    write_array(file, (CheckpointArray){names.theta_mean, COLUMN_REAL, state->theta_mean, count});
    return count;
}

static void write_state(H5File *file, int format, const State *state) {
    const bool leads = file->comm->rank == 0;
    for (int c = 0; c < COUNTER_COUNT; c++)
        if (COUNTERS[c].since_format <= format)
            write_array(file, (CheckpointArray){name_in("counters", COUNTERS[c].name).text,
                                                COUNTERS[c].type,
                                                (const char *)state + COUNTERS[c].offset, leads});
    write_boundary(file, OF_WALL, &state->wall);
    if (format > 2) {
        const int64_t count = write_boundary(file, OF_SURFACES, &state->surfaces);
        write_array(file, (CheckpointArray){"surfaces/memory", COLUMN_REAL, state->surfaces.memory,
                                            count * MEMORY_LENGTH});
        write_array(file,
                    (CheckpointArray){"wake", COLUMN_REAL, &state->wake, leads ? WAKE_LENGTH : 0});
    }
    for (int s = 0; s < SET_COUNT; s++)
        for (int c = 0; c < COLUMN_COUNT; c++)
            if (has_column(&state->sets[s], c))
                write_array(file, (CheckpointArray){
                                      name_in(SET_NAMES[s], PARTICLE_COLUMNS[c].name).text,
                                      PARTICLE_COLUMNS[c].type,
                                      particles_column(&state->sets[s], c), state->sets[s].count});
}

static double bytes_of(Comm *comm, const Checkpoint *checkpoint) {
    const State *state = checkpoint->state;
    int64_t items = state && comm->rank == 0
                        ? 2 * state->wall.panels.count +
                              (2 + MEMORY_LENGTH) * state->surfaces.panels.count + WAKE_LENGTH
                        : 0;
    for (int s = 0; state && s < SET_COUNT; s++)
        for (int c = 0; c < COLUMN_COUNT; c++)
            if (has_column(&state->sets[s], c)) items += state->sets[s].count;
    for (int a = 0; a < checkpoint->array_count; a++)
        items += checkpoint->arrays[a].count;
    return (double)comm_sum(comm, items) * COLUMN_BYTES;
}

static void rotate(const char *draft, const Checkpoint *checkpoint, Error *error) {
    const Path latest = checkpoint_path(checkpoint->result, checkpoint->replica, LATEST);
    const Path previous = checkpoint_path(checkpoint->result, checkpoint->replica, PREVIOUS);
    if (!file_exists(latest.text) || file_move(latest.text, previous.text, error) == OK)
        file_move(draft, latest.text, error);
}

static int format_needed(const Checkpoint *checkpoint) {
    const State *state = checkpoint->state;
    if (state && state->surfaces.memory) return FORMAT_OF_SLIP_METHOD;
    if (state && state->sets[CARRIED].extras & WITH_VELOCITY_CHANGES) return FORMAT_OF_AB4;
    return provenance_format(checkpoint->provenance, FIRST_CHECKPOINT_FORMAT);
}

Status checkpoint_write(Comm *comm, const Checkpoint *checkpoint) {
    H5File file = {
        .path = path_draft(checkpoint_path(checkpoint->result, checkpoint->replica, LATEST).text),
        .comm = comm,
        .abandon = checkpoint->abandon,
        .sealed = true};
    TRY(h5_create(&file, H5P_DEFAULT, bytes_of(comm, checkpoint)));
    const int format = format_needed(checkpoint);
    provenance_write(&file, format, checkpoint->provenance);
    if (checkpoint->state) write_state(&file, format, checkpoint->state);
    for (int a = 0; a < checkpoint->array_count; a++)
        write_array(&file, checkpoint->arrays[a]);
    h5_flush(&file);
    h5_close(&file);
    if (comm->rank == 0) rotate(file.path.text, checkpoint, &comm->error);
    return comm_check_error(comm);
}

bool checkpoint_is_sound(Comm *comm, H5File *file) {
    Comm readers = *comm;
    readers.error = file->trouble;
    comm_check_error(&readers);
    file->trouble = readers.error;
    return file->trouble.status == OK;
}

// Returns the checksum of what it read.
static uint64_t read_items(H5File *file, const char *name, ColumnType column_type, Range part,
                           void *items) {
    const hid_t type = type_of(column_type);
    h5_read_part(file, name, type, part, items);
    H5Tclose(type);
    return file->trouble.status == OK ? checksum_of(items, part) : 0;
}

static void verify(Comm *comm, H5File *file, const char *name, uint64_t checksum) {
    const hid_t dataset = h5_check(file, H5Dopen2(file->id, name, H5P_DEFAULT));
    if (dataset >= 0) {
        if ((uint64_t)h5_get_integer(file, dataset, "checksum") != checksum)
            fail(&file->trouble, FAILED, "it is damaged: /%s fails its checksum", name);
        H5Dclose(dataset);
    }
    checkpoint_is_sound(comm, file);
}

void checkpoint_read_part(Comm *comm, H5File *file, const char *name, ColumnType type, Range part,
                          void *items) {
    uint64_t checksum = read_items(file, name, type, part, items);
    comm_allreduce(comm, &checksum, 1, MPI_UINT64_T, MPI_SUM);
    verify(comm, file, name, checksum);
}

void checkpoint_read_whole(Comm *comm, H5File *file, const char *name, ColumnType type,
                           int64_t count, void *items) {
    verify(comm, file, name, read_items(file, name, type, (Range){0, count}, items));
}

static Status read_set(Comm *comm, H5File *file, const char *name, Particles *set) {
    const Range part = comm_local_range(comm, h5_length(file, name_in(name, "x1").text));
    particles_resize(set, part.count, &comm->error);
    TRY(comm_check_error(comm));
    for (int c = 0; c < COLUMN_COUNT; c++)
        if (has_column(set, c))
            checkpoint_read_part(comm, file, name_in(name, PARTICLE_COLUMNS[c].name).text,
                                 PARTICLE_COLUMNS[c].type, part, particles_column(set, c));
    return OK;
}

int checkpoint_format(Comm *comm, H5File *file) {
    return (int)comm_max(comm, (double)h5_get_integer(file, file->id, "format_version"));
}

// Format 1 has θ alone, and no value beyond the panels. What is missing is left as zeros.
static Status read_boundary(Comm *comm, H5File *file, int format, BoundaryNames names,
                            BoundaryState *state) {
    const int64_t count = h5_length(file, names.theta);
    if (count != state->panels.count + (format > 1) && count + state->panels.count > 0)
        fail(&file->trouble, FAILED, "it is damaged: /%s does not fit the panels", names.theta);
    state->theta = allocate(&comm->error, count + 1, sizeof(double));
    state->theta_mean = allocate(&comm->error, count + 1, sizeof(double));
    TRY(comm_check_error(comm));
    checkpoint_read_whole(comm, file, names.theta, COLUMN_REAL, count, state->theta);
    if (format > 1)
        checkpoint_read_whole(comm, file, names.theta_mean, COLUMN_REAL, count, state->theta_mean);
    return OK;
}

static Status read_surfaces(Comm *comm, H5File *file, int64_t panels, State *state) {
    BoundaryState *surfaces = &state->surfaces;
    surfaces->panels.count = panels;
    surfaces->memory = allocate(&comm->error, panels + 1, sizeof(PanelMemory));
    TRY(read_boundary(comm, file, LATEST_FORMAT, OF_SURFACES, surfaces));
    checkpoint_read_whole(comm, file, "surfaces/memory", COLUMN_REAL, (panels + 1) * MEMORY_LENGTH,
                          surfaces->memory);
    checkpoint_read_whole(comm, file, "wake", COLUMN_REAL, WAKE_LENGTH, &state->wake);
    if (!(state->wake.count >= 0 && state->wake.count <= MAX_FAR_VORTICES))
        fail(&file->trouble, FAILED, "it is damaged: /wake has no count");
    return OK;
}

Status checkpoint_read_state(Comm *comm, H5File *file, const Surfaces *surfaces, State *state) {
    const int format = checkpoint_format(comm, file);
    for (const Counter *counter = COUNTERS; counter < COUNTERS + COUNTER_COUNT; counter++)
        if (counter->since_format <= format)
            checkpoint_read_whole(comm, file, name_in("counters", counter->name).text,
                                  counter->type, 1, (char *)state + counter->offset);
    TRY(read_boundary(comm, file, format, OF_WALL, &state->wall));
    if (surfaces) TRY(read_surfaces(comm, file, surfaces->panels.count, state));
    for (int s = 0; s < SET_COUNT; s++)
        TRY(read_set(comm, file, SET_NAMES[s], &state->sets[s]));
    return OK;
}
