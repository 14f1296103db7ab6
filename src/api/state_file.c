#include "api/state_file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/checksum.h"

static const char SIGNATURE[] = "eddywalk state 1", DRAFT_ENDING[] = ".draft";
enum { SIGNATURE_BYTES = sizeof SIGNATURE - 1 };

typedef struct {
    ArrayHeader array;
    uint64_t checksum; // of `array`
} Record;
_Static_assert(sizeof(Record) == ARCHIVE_NAME_BYTES + 4 * ITEM_BYTES, "the format is fixed");

typedef struct {
    ArrayHeader array;
    int64_t offset; // of its first item
} IndexEntry;

static uint64_t checksum_of_header(const ArrayHeader *array) {
    return checksum_of(array, (Range){0, sizeof *array / ITEM_BYTES});
}

static void refuse_to_save(const StateFile *file, int cause) {
    fail(&file->archive.comm->error, BAD_INPUT,
         "cannot save to '%s': %s; choose a place that can be written and has room", file->path,
         strerror(cause));
}

static void write_at(const StateFile *file, int64_t offset, const void *bytes, int64_t count) {
    for (int64_t done = 0; done < count && file->archive.comm->error.status == OK;) {
        const ssize_t written = pwrite(file->descriptor, (const char *)bytes + done,
                                       (size_t)(count - done), offset + done);
        if (written > 0)
            done += written;
        else if (written == 0 || errno != EINTR)
            refuse_to_save(file, written == 0 ? ENOSPC : errno);
    }
}

static bool read_at(StateFile *file, int64_t offset, void *bytes, int64_t count) {
    for (int64_t done = 0; done < count && file->damage.status == OK;) {
        const ssize_t got =
            pread(file->descriptor, (char *)bytes + done, (size_t)(count - done), offset + done);
        if (got > 0)
            done += got;
        else if (got == 0 || errno != EINTR)
            fail(&file->damage, FAILED, "%s", got == 0 ? "it is cut short" : strerror(errno));
    }
    return file->damage.status == OK;
}

static void write_array(void *context, const ArrayHeader *array, Range part, const void *items) {
    StateFile *file = context;
    const Record record = {*array, checksum_of_header(array)};
    if (file->archive.comm->rank == 0) write_at(file, file->end, &record, sizeof record);
    file->end += sizeof record;
    write_at(file, file->end + part.first * ITEM_BYTES, items, part.count * ITEM_BYTES);
    file->end += array->length * ITEM_BYTES;
}

static const IndexEntry *entry_named(const StateFile *file, const char *name) {
    const IndexEntry *index = file->index.data;
    for (int64_t i = 0; i < file->array_count; i++)
        if (strncmp(index[i].array.name, name, ARCHIVE_NAME_BYTES) == 0) return &index[i];
    return NULL;
}

static bool find_array(void *file, ArrayHeader *array) {
    const IndexEntry *entry = entry_named(file, array->name);
    if (entry) *array = entry->array;
    return entry;
}

static void read_array(void *file, const ArrayHeader *array, Range part, void *items) {
    const IndexEntry *entry = entry_named(file, array->name);
    if (entry)
        read_at(file, entry->offset + part.first * ITEM_BYTES, items, part.count * ITEM_BYTES);
}

static const ArchiveFormat BINARY_ARCHIVE = {write_array, find_array, read_array};

static Status begin(Comm *comm, const char *path, ArchiveMode mode, StateFile *file) {
    *file = (StateFile){.archive = {comm, mode, &BINARY_ARCHIVE, file, .damage = &file->damage},
                        .path = path,
                        .descriptor = -1,
                        .end = SIGNATURE_BYTES};
    if (!path || !*path) fail(&comm->error, BAD_INPUT, "give the name of the state's file");
    return comm_check_error(comm);
}

// A pipe would block an ordinary open().
static int open_to_read(const char *path) {
    return open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
}

static bool has_signature(int descriptor) {
    char start[SIGNATURE_BYTES];
    return pread(descriptor, start, sizeof start, 0) == SIGNATURE_BYTES &&
           memcmp(start, SIGNATURE, sizeof start) == 0;
}

// An empty file, such as mkstemp() makes, holds nothing to lose.
static bool may_replace(const char *path) {
    struct stat about;
    if (stat(path, &about) != 0 || (S_ISREG(about.st_mode) && about.st_size == 0)) return true;
    const int descriptor = open_to_read(path);
    const bool is_state = descriptor >= 0 && has_signature(descriptor);
    if (descriptor >= 0) close(descriptor);
    return is_state;
}

static void open_draft(StateFile *file, int flags) {
    file->descriptor = open(file->draft, O_WRONLY | O_CLOEXEC | flags, 0666);
    if (file->descriptor < 0) refuse_to_save(file, errno);
}

Status state_file_create(Comm *comm, const char *path, StateFile *file) {
    TRY(begin(comm, path, ARCHIVE_SAVE, file));
    const size_t size = strlen(path) + sizeof DRAFT_ENDING;
    file->draft = allocate(&comm->error, (int64_t)size, 1);
    if (comm_check_error(comm) != OK || !file->draft) return comm->error.status;
    snprintf(file->draft, size, "%s%s", path, DRAFT_ENDING);

    if (comm->rank == 0 && !may_replace(path))
        fail(&comm->error, BAD_INPUT,
             "'%s' exists and is not a saved state; remove it, or choose another name", path);
    if (comm->rank == 0 && comm->error.status == OK) {
        open_draft(file, O_CREAT | O_TRUNC);
        write_at(file, 0, SIGNATURE, SIGNATURE_BYTES);
    }
    TRY(comm_check_error(comm));
    if (comm->rank > 0) open_draft(file, 0);
    return comm_check_error(comm);
}

static void read_index(StateFile *file) {
    for (Record record; read_at(file, file->end, &record, sizeof record);) {
        if (record.checksum != checksum_of_header(&record.array) || record.array.length < 0)
            fail(&file->damage, FAILED, "it is damaged: a header fails its checksum");
        if (file->damage.status != OK || !record.array.name[0]) return;
        IndexEntry *index = buffer_reserve(&file->archive.comm->error, &file->index,
                                           file->array_count + 1, sizeof *index);
        if (!index) return;
        file->end += sizeof record;
        index[file->array_count++] = (IndexEntry){record.array, file->end};
        file->end += record.array.length * ITEM_BYTES;
    }
}

Status state_file_open(Comm *comm, const char *path, StateFile *file) {
    TRY(begin(comm, path, ARCHIVE_LOAD, file));
    file->descriptor = open_to_read(path);
    if (file->descriptor < 0)
        fail(&file->damage, FAILED, "%s", strerror(errno));
    else if (!has_signature(file->descriptor))
        fail(&file->damage, FAILED, "it is not a state that this version can read");
    read_index(file);
    TRY(comm_check_error(comm));
    return archive_is_sound(&file->archive) ? OK : BAD_INPUT;
}

static void finish_writing(StateFile *file) {
    Comm *comm = file->archive.comm;
    const bool has_draft = file->descriptor >= 0;
    if (has_draft) {
        write_array(file, &(ArrayHeader){0}, (Range){0, 0}, NULL);
        if (fsync(file->descriptor) != 0) refuse_to_save(file, errno);
        if (close(file->descriptor) != 0) refuse_to_save(file, errno);
    }
    if (comm_check_error(comm) == OK && comm->rank == 0 && rename(file->draft, file->path) != 0)
        refuse_to_save(file, errno);
    if (comm->error.status != OK && comm->rank == 0 && has_draft) unlink(file->draft);
}

static void finish_reading(StateFile *file) {
    if (file->descriptor >= 0) close(file->descriptor);
    if (!archive_is_sound(&file->archive))
        fail(&file->archive.comm->error, BAD_INPUT,
             "cannot load '%s': %s; give a file that eddywalk_save() wrote, on a disk that all "
             "ranks see",
             file->path, file->damage.message);
}

Status state_file_close(StateFile *file) {
    (archive_is_loading(&file->archive) ? finish_reading : finish_writing)(file);
    archive_release(&file->archive);
    buffer_release(&file->index);
    free(file->draft);
    return comm_check_error(file->archive.comm);
}
