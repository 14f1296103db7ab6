#include "store/h5.h"

#include "base/archive.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

enum {
    PIECE_ITEMS = 1 << 26,    // some MPI-IO layers cannot write 2 GB at once
    SPARE_BYTES = 1 << 16,    // room for the metadata that come with a write
    LONGEST_OMPIO_PATH = 235, // ompio crashes beyond 244, and a temporary name adds 9
    CAUSE_BYTES = 200
};

static herr_t keep_first_cause(unsigned depth, const H5E_error2_t *entry, void *cause) {
    if (depth == 0 && entry->desc) snprintf(cause, CAUSE_BYTES, "%s", entry->desc);
    return 0;
}

hid_t h5_check(H5File *file, hid_t returned) {
    if (returned >= 0) return returned;
    char cause[CAUSE_BYTES] = "HDF5 failed";
    H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, keep_first_cause, cause);
    if (file->abort_handler) {
        fail(&file->error, FAILED,
             "cannot write '%s' (%s); see that the disk has room, then go on with -restart",
             file->path.text, cause);
        file->abort_handler(file->error.message);
    }
    fail(&file->error, FAILED, "it cannot be read: %s", cause);
    return returned;
}

// Only ROMIO understands the prefix ufs:, so opening such a path detects it.
static bool probe_for_romio(void) {
#ifdef OPEN_MPI
    MPI_File probe;
    if (MPI_File_open(MPI_COMM_SELF, "ufs:/dev/null", MPI_MODE_RDONLY, MPI_INFO_NULL, &probe))
        return false;
    MPI_File_close(&probe);
    return true;
#else
    return true;
#endif
}

Status h5_check_usable_without_locks(const char *path, Error *error) {
    if (!file_is_on_nfs(path) || !probe_for_romio()) return OK;
    return fail(error, BAD_INPUT,
                "'%.800s' is on NFS without locks, where ROMIO cannot write; put -output on "
                "another disk, or under Open MPI set OMPI_MCA_io=ompio",
                path);
}

// ROMIO reads whatever precedes a colon as the name of a file system. Its data sieving is disabled
// because it aborts on a file system without locks.
static void open_collectively(H5File *file, const char *path, hid_t creation) {
    Path name;
    snprintf(name.text, sizeof name.text, "%s%.*s",
             strchr(path, ':') && file->has_romio ? "ufs:" : "", LONGEST_PATH + 80, path);
    MPI_Info hints;
    MPI_Info_create(&hints);
    MPI_Info_set(hints, "romio_ds_write", "disable");
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    const hid_t access = H5Pcreate(H5P_FILE_ACCESS);
    h5_check(file, H5Pset_fapl_mpio(access, file->comm->mpi_comm, hints));
    if (file->has_checksums) H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V18);
    file->id = h5_check(file, H5Fcreate(name.text, H5F_ACC_TRUNC, creation, access));
    H5Pclose(access);
    MPI_Info_free(&hints);
}

// Over NFS, another node may have cached a name as that of an earlier file. So the file has a
// unique temporary name while the ranks open it.
static Status open_by_unique_name(H5File *file, hid_t creation) {
    Comm *comm = file->comm;
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    double stamp = (double)now.tv_sec * 1e6 + floor((double)now.tv_nsec / 1e3);
    comm_broadcast(comm, &stamp, 1);
    char ending[16];
    snprintf(ending, sizeof ending, "-%08" PRIx32, (uint32_t)(uint64_t)stamp);
    const Path unique = path_with(file->path.text, ending);
    if (comm->rank == 0) file_rename(file->path.text, unique.text, &comm->error);
    TRY(comm_check_error(comm));
    open_collectively(file, unique.text, creation);
    MPI_Barrier(comm->mpi_comm);
    if (comm->rank == 0) file_rename(unique.text, file->path.text, &comm->error);
    if (comm_check_error(comm) != OK) h5_close(file);
    return comm->error.status;
}

Status h5_reserve(H5File *file, double bytes) {
    Comm *comm = file->comm;
    if (comm->rank == 0) file_reserve(file->path.text, bytes + SPARE_BYTES, &comm->error);
    return comm_check_error(comm);
}

Status h5_create(H5File *file, hid_t creation, double bytes) {
    Comm *comm = file->comm;
    file->id = H5I_INVALID_HID;
    file->has_romio = comm_sum(comm, comm->rank == 0 && probe_for_romio()) > 0;
    if (!file->has_romio && strlen(file->path.text) > LONGEST_OMPIO_PATH)
        return fail(&comm->error, BAD_INPUT,
                    "-output is too long a path for Open MPI's ompio; give a shorter one");
    if (comm->rank == 0) remove(file->path.text);
    if (h5_reserve(file, bytes) != OK) {
        if (comm->rank == 0) remove(file->path.text);
        return comm->error.status;
    }
    // A collective write may sieve data whatever the hints say, since Open MPI 5 drops them.
    const bool has_locks = comm_sum(comm, comm->rank == 0 && file_can_lock(file->path.text)) > 0;
    file->writes_collectively = file->has_romio && has_locks;
    if (comm->size > 1) return open_by_unique_name(file, creation);
    open_collectively(file, file->path.text, creation);
    return OK;
}

void h5_flush(H5File *file) {
    // No rank may write metadata that point to data that another has yet to write.
    MPI_Barrier(file->comm->mpi_comm);
    h5_check(file, H5Fflush(file->id, H5F_SCOPE_LOCAL));
}

H5File h5_open(const char *path) {
    H5File file = {.path = path_with(path, "")};
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    const hid_t access = H5Pcreate(H5P_FILE_ACCESS);
#if H5_VERSION_GE(1, 12, 1) || (H5_VERSION_GE(1, 10, 7) && !H5_VERSION_GE(1, 11, 0))
    H5Pset_file_locking(access, false, true); // many cluster file systems have no locks
#endif
    file.id = h5_check(&file, H5Fopen(path, H5F_ACC_RDONLY, access));
    H5Pclose(access);
    return file;
}

void h5_close(H5File *file) {
    if (file->id < 0) return;
    h5_check(file, H5Fclose(file->id));
    file->id = H5I_INVALID_HID;
    if (!file->comm) return;
    MPI_Barrier(file->comm->mpi_comm);
    if (file->comm->rank == 0) file_trim(file->path.text);
}

bool h5_has_signature(const char *path) {
    return H5Fis_hdf5(path) > 0;
}

void h5_set_number(H5File *file, hid_t owner, const char *name, hid_t type, const void *value) {
    const hid_t scalar = H5Screate(H5S_SCALAR);
    const hid_t attribute =
        h5_check(file, H5Aexists(owner, name) > 0
                           ? H5Aopen(owner, name, H5P_DEFAULT)
                           : H5Acreate2(owner, name, type, scalar, H5P_DEFAULT, H5P_DEFAULT));
    h5_check(file, H5Awrite(attribute, type, value));
    H5Aclose(attribute);
    H5Sclose(scalar);
}

void h5_set_integer(H5File *file, hid_t owner, const char *name, int64_t value) {
    h5_set_number(file, owner, name, H5T_NATIVE_INT64, &value);
}

// h5py reads only variable-length strings as text. HDF5's checksums do not cover those, so a file
// with checksums has strings of fixed length.
void h5_set_text(H5File *file, hid_t owner, const char *name, const char *text) {
    const hid_t type = H5Tcopy(H5T_C_S1);
    H5Tset_cset(type, H5T_CSET_UTF8);
    H5Tset_size(type, file->has_checksums ? strlen(text) + 1 : H5T_VARIABLE);
    h5_set_number(file, owner, name, type, file->has_checksums ? (const void *)text : &text);
    H5Tclose(type);
}

int64_t h5_get_integer(H5File *file, hid_t owner, const char *name) {
    char *text = h5_get_text(file, owner, name);
    const int64_t value = text ? strtoll(text, NULL, 10) : 0;
    free(text);
    return value;
}

static char *read_string(H5File *file, hid_t attribute, hid_t type) {
    if (H5Tis_variable_str(type) > 0) {
        char *stored = NULL;
        h5_check(file, H5Aread(attribute, type, &stored));
        char *text = strdup(stored ? stored : "");
        H5free_memory(stored);
        return text;
    }
    char *text = allocate(&file->error, (int64_t)H5Tget_size(type), 1);
    if (text) h5_check(file, H5Aread(attribute, type, text));
    return text;
}

static char *read_number(H5File *file, hid_t attribute, hid_t type) {
    union {
        double real;
        int64_t integer;
        uint64_t unsigned_integer;
    } value = {0};
    char text[32];
    if (H5Tget_class(type) == H5T_FLOAT) {
        h5_check(file, H5Aread(attribute, H5T_NATIVE_DOUBLE, &value));
        snprintf(text, sizeof text, "%.15g", value.real);
        if (strtod(text, NULL) != value.real) snprintf(text, sizeof text, "%.17g", value.real);
    } else if (H5Tget_sign(type) == H5T_SGN_NONE) {
        h5_check(file, H5Aread(attribute, H5T_NATIVE_UINT64, &value));
        snprintf(text, sizeof text, "%" PRIu64, value.unsigned_integer);
    } else {
        h5_check(file, H5Aread(attribute, H5T_NATIVE_INT64, &value));
        snprintf(text, sizeof text, "%" PRId64, value.integer);
    }
    return strdup(text);
}

char *h5_get_text(H5File *file, hid_t owner, const char *name) {
    const hid_t attribute = h5_check(file, H5Aopen(owner, name, H5P_DEFAULT));
    if (attribute < 0) return NULL;
    const hid_t type = H5Aget_type(attribute), space = H5Aget_space(attribute);
    char *text = NULL;
    if (H5Sget_simple_extent_npoints(space) == 1)
        text =
            (H5Tget_class(type) == H5T_STRING ? read_string : read_number)(file, attribute, type);
    if (!text) fail(&file->error, FAILED, "its attribute %s cannot be read", name);
    H5Sclose(space);
    H5Tclose(type);
    H5Aclose(attribute);
    return text;
}

hid_t h5_create_dataset(H5File *file, hid_t parent, const char *name, hid_t type, hid_t space,
                        hid_t creation) {
    const hid_t link = H5Pcreate(H5P_LINK_CREATE);
    H5Pset_create_intermediate_group(link, true);
    const hid_t dataset =
        h5_check(file, H5Dcreate2(parent, name, type, space, link, creation, H5P_DEFAULT));
    H5Pclose(creation);
    H5Pclose(link);
    H5Sclose(space);
    return dataset;
}

hid_t h5_create_block(H5File *file, hid_t parent, const char *name, hid_t type, int dimensions,
                      const hsize_t *extent) {
    const hid_t creation = H5Pcreate(H5P_DATASET_CREATE);
    H5Pset_fill_time(creation, H5D_FILL_TIME_NEVER);
    return h5_create_dataset(file, parent, name, type, H5Screate_simple(dimensions, extent, NULL),
                             creation);
}

hid_t h5_create_array(H5File *file, hid_t parent, const char *name, hid_t type, int64_t length) {
    return h5_create_block(file, parent, name, type, 1, &(hsize_t){(hsize_t)length});
}

int64_t h5_length(H5File *file, const char *name) {
    const hid_t dataset = h5_check(file, H5Dopen2(file->id, name, H5P_DEFAULT));
    if (dataset < 0) return 0;
    const hid_t space = H5Dget_space(dataset);
    hsize_t extent[H5S_MAX_RANK] = {0};
    h5_check(file, H5Sget_simple_extent_dims(space, extent, NULL));
    H5Sclose(space);
    H5Dclose(dataset);
    return (int64_t)extent[0];
}

// The two dataspaces of a transfer: the hyperslab's shape in memory, and its selection in the file.
typedef struct {
    hid_t memory, file;
} Spaces;

static Spaces select_slab(H5File *file, hid_t dataset, Hyperslab slab) {
    const hid_t stored = h5_check(file, H5Dget_space(dataset));
    const int dimensions = (int)min(H5Sget_simple_extent_ndims(stored), COUNT_OF(slab.count));
    const Spaces spaces = {H5Screate_simple(dimensions, slab.count, NULL), stored};
    if (H5Sget_simple_extent_npoints(spaces.memory) == 0)
        H5Sselect_none(stored);
    else
        h5_check(file,
                 H5Sselect_hyperslab(stored, H5S_SELECT_SET, slab.start, NULL, slab.count, NULL));
    return spaces;
}

static void close_spaces(Spaces spaces) {
    H5Sclose(spaces.memory);
    H5Sclose(spaces.file);
}

void h5_write_slab(H5File *file, hid_t dataset, hid_t type, Hyperslab slab, const void *items) {
    static const int64_t NOTHING = 0; // a rank with no items must still make the call
    const Spaces spaces = select_slab(file, dataset, slab);
    const hid_t transfer = H5Pcreate(H5P_DATASET_XFER);
    // ompio reports a full disk only in a rank's own writes.
    H5Pset_dxpl_mpio(transfer,
                     file->writes_collectively ? H5FD_MPIO_COLLECTIVE : H5FD_MPIO_INDEPENDENT);
    h5_check(file, H5Dwrite(dataset, type, spaces.memory, spaces.file, transfer,
                            items ? items : &NOTHING));
    H5Pclose(transfer);
    close_spaces(spaces);
}

void h5_read_slab(H5File *file, const char *name, hid_t type, Hyperslab slab, void *items) {
    const hid_t dataset = h5_check(file, H5Dopen2(file->id, name, H5P_DEFAULT));
    if (dataset < 0) return;
    const Spaces spaces = select_slab(file, dataset, slab);
    if (file->error.status == OK)
        h5_check(file, H5Dread(dataset, type, spaces.memory, spaces.file, H5P_DEFAULT, items));
    close_spaces(spaces);
    H5Dclose(dataset);
}

void h5_write_part(H5File *file, hid_t dataset, hid_t type, Range part, const void *items) {
    const int64_t longest = (int64_t)comm_max(file->comm, (double)part.count);
    for (int64_t done = 0; done < longest; done += PIECE_ITEMS) {
        const int64_t count = max(0, min(PIECE_ITEMS, part.count - done));
        h5_write_slab(file, dataset, type, (Hyperslab){{part.first + done}, {count}},
                      count > 0 ? (const char *)items + done * ITEM_BYTES : NULL);
    }
}

void h5_read_part(H5File *file, const char *name, hid_t type, Range part, void *items) {
    if (part.count > 0)
        h5_read_slab(file, name, type, (Hyperslab){{part.first}, {part.count}}, items);
}
