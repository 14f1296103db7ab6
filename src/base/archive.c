#include "base/archive.h"

#include <inttypes.h>
#include <stdio.h>

#include "base/checksum.h"

void archive_release(Archive *archive) {
    buffer_release(&archive->views);
    archive->view_count = 0;
}

size_t archive_enter(Archive *archive, const char *group) {
    const size_t mark = strlen(archive->group);
    if (*group) snprintf(archive->group + mark, sizeof archive->group - mark, "%s/", group);
    return mark;
}

void archive_leave(Archive *archive, size_t mark) {
    archive->group[mark] = '\0';
}

bool archive_is_sound(Archive *archive) {
    if (!archive_is_loading(archive)) return true;
    Comm readers = *archive->comm;
    readers.error = *archive->damage;
    comm_check_error(&readers);
    *archive->damage = readers.error;
    return readers.error.status == OK;
}

void archive_add_view(Archive *archive, const ArchiveView *view) {
    ArchiveView *views = buffer_reserve(&archive->comm->error, &archive->views,
                                        archive->view_count + 1, sizeof *views);
    if (views) views[archive->view_count++] = *view;
}

static ArrayHeader header_of(Archive *archive, const char *group, const char *name, ItemType type) {
    ArrayHeader array = {.type = type};
    if (snprintf(array.name, sizeof array.name, "%s%s", group, name) >= (int)sizeof array.name)
        fail(&archive->comm->error, FAILED, "the name %s%s is too long to store", group, name);
    return array;
}

static const ArchiveView *view_named(const Archive *archive, const char *name) {
    const ArchiveView *views = archive->views.data;
    for (int v = 0; v < archive->view_count; v++)
        if (strcmp(views[v].name, name) == 0) return &views[v];
    return NULL;
}

// Returns whether every rank finds the array, with the same length, in a file that is still sound.
static bool find_stored(Archive *archive, ArrayHeader *array) {
    if (archive->damage->status != OK || !archive->format->find(archive->file, array))
        array->length = -1;
    if (comm_max(archive->comm, (double)array->length) != (double)array->length)
        fail(archive->damage, FAILED, "the ranks do not see the same /%s", array->name);
    return archive_is_sound(archive) && array->length >= 0;
}

int64_t archive_length(Archive *archive, const char *name) {
    ArrayHeader array = header_of(archive, archive->group, name, ITEM_REAL);
    const ArchiveView *view = view_named(archive, array.name);
    if (view) return view->length;
    return find_stored(archive, &array) ? array.length : -1;
}

void archive_require(Archive *archive, const char *name) {
    if (archive_is_loading(archive) && archive_length(archive, name) < 0)
        fail(archive->damage, FAILED, "it is damaged: /%s%s is missing", archive->group, name);
}

void archive_validate(Archive *archive, const char *name, bool is_valid) {
    if (archive_is_loading(archive) && !is_valid)
        fail(archive->damage, FAILED, "it is damaged: /%s%s is out of range", archive->group, name);
}

static bool has_length(Archive *archive, const char *name, int64_t stored, int64_t wanted) {
    if (stored != wanted)
        fail(archive->damage, FAILED, "/%s has %" PRId64 " items, and this run needs %" PRId64,
             name, stored, wanted);
    return stored == wanted;
}

// Reads `part` of a stored array, and returns its term in the checksum.
static uint64_t read_part(Archive *archive, const ArrayHeader *array, Range part, void *items) {
    if (part.count > 0) archive->format->read(archive->file, array, part, items);
    return archive->damage->status == OK ? checksum_of(items, part) : 0;
}

// `checksum` is that of the whole array if it `is_replicated`, and else this rank's term.
static bool verify(Archive *archive, const ArrayHeader *array, uint64_t checksum,
                   bool is_replicated) {
    if (!is_replicated) comm_allreduce(archive->comm, &checksum, 1, MPI_UINT64_T, MPI_SUM);
    if (archive_is_sound(archive) && checksum != array->checksum)
        fail(archive->damage, FAILED, "it is damaged: /%s fails its checksum", array->name);
    return archive_is_sound(archive);
}

// A view's source passes through a buffer of this many items.
enum { CHUNK = 4096 };

static bool verify_source(Archive *archive, const ArchiveView *view, const ArrayHeader *source) {
    if (view->source == archive->verified_source) return true;
    const Range mine = comm_local_range(archive->comm, source->length);
    uint64_t chunk[CHUNK], checksum = 0;
    for (int64_t done = 0; done < mine.count; done += CHUNK)
        checksum += read_part(archive, source,
                              (Range){mine.first + done, min(CHUNK, mine.count - done)}, chunk);
    if (!verify(archive, source, checksum, false)) return false;
    archive->verified_source = view->source;
    return true;
}

static void load_view(Archive *archive, const ArchiveView *view, ItemType type, Range part,
                      void *items) {
    ArrayHeader source = header_of(archive, "", view->source, view->source_type);
    if (!find_stored(archive, &source))
        fail(archive->damage, FAILED, "it is damaged: /%s is missing", view->source);
    if (archive->damage->status != OK || !verify_source(archive, view, &source)) return;

    const Striding rows = view->striding;
    uint64_t chunk[CHUNK];
    Range held = {0, 0};
    for (int64_t i = 0; i < part.count && archive->damage->status == OK; i++) {
        const int64_t index = part.first + i,
                      from = view->offset + index / rows.width * rows.stride + index % rows.width;
        if (from >= held.first + held.count && from < source.length) {
            held = (Range){from, min(CHUNK, source.length - from)};
            archive->format->read(archive->file, &source, held, chunk);
        }
        uint64_t item = from < source.length ? chunk[from - held.first] : 0;
        if (type == ITEM_INTEGER && view->source_type == ITEM_REAL)
            item = (uint64_t)(int64_t)clamp(double_of(item), -0x1p62, 0x1p62);
        memcpy((char *)items + i * ITEM_BYTES, &item, ITEM_BYTES);
    }
    archive_is_sound(archive);
}

static void load(Archive *archive, ArrayHeader array, int64_t length, Range part, void *items,
                 bool is_replicated) {
    const ArchiveView *view = view_named(archive, array.name);
    if (view && has_length(archive, array.name, view->length, length))
        load_view(archive, view, (ItemType)array.type, part, items);
    if (!view && find_stored(archive, &array) &&
        has_length(archive, array.name, array.length, length))
        verify(archive, &array, read_part(archive, &array, part, items), is_replicated);
}

static void transfer_replicated(Archive *archive, const char *name, ItemType type, void *items,
                                int64_t count) {
    ArrayHeader array = header_of(archive, archive->group, name, type);
    const Range whole = {0, count}, written = {0, archive->comm->rank == 0 ? count : 0};
    archive->bytes += (double)written.count * ITEM_BYTES;
    if (archive->mode == ARCHIVE_LOAD) {
        load(archive, array, count, whole, items, true);
        // A caller may size an array by what it has read, so no damaged value is left.
        if (archive->damage->status != OK && count > 0)
            memset(items, 0, (size_t)count * ITEM_BYTES);
    }
    if (archive->mode != ARCHIVE_SAVE) return;
    array.length = count;
    array.checksum = checksum_of(items, whole);
    archive->format->write(archive->file, &array, written, items);
}

void archive_real(Archive *archive, const char *name, double *value) {
    transfer_replicated(archive, name, ITEM_REAL, value, 1);
}

void archive_integer(Archive *archive, const char *name, int64_t *value) {
    transfer_replicated(archive, name, ITEM_INTEGER, value, 1);
}

void archive_reals(Archive *archive, const char *name, double *values, int64_t count) {
    transfer_replicated(archive, name, ITEM_REAL, values, count);
}

void archive_bytes(Archive *archive, const char *name, void *bytes, size_t size) {
    const int64_t count = (int64_t)(size + ITEM_BYTES - 1) / ITEM_BYTES;
    int64_t *words = allocate(&archive->comm->error, count, sizeof *words);
    if (comm_check_error(archive->comm) == OK && words) {
        memcpy(words, bytes, size);
        transfer_replicated(archive, name, ITEM_INTEGER, words, count);
        memcpy(bytes, words, size);
    }
    free(words);
}

void archive_text(Archive *archive, const char *name, char *text, size_t room) {
    const int64_t size = archive_is_loading(archive) ? archive_length(archive, name) * ITEM_BYTES
                                                     : (int64_t)strlen(text) + 1;
    if (size > 0) archive_bytes(archive, name, text, (size_t)min(size, (int64_t)room));
    text[room - 1] = '\0';
}

void archive_strided(Archive *archive, const char *name, double *values, int64_t rows,
                     Striding striding) {
    const size_t row_bytes = (size_t)striding.width * sizeof *values;
    double *packed = allocate(&archive->comm->error, rows * striding.width, sizeof *packed);
    if (comm_check_error(archive->comm) == OK && packed) {
        for (int64_t r = 0; r < rows; r++)
            memcpy(packed + r * striding.width, values + r * striding.stride, row_bytes);
        archive_reals(archive, name, packed, rows * striding.width);
        for (int64_t r = 0; archive_is_loading(archive) && r < rows; r++)
            memcpy(values + r * striding.stride, packed + r * striding.width, row_bytes);
    }
    free(packed);
}

void archive_distributed(Archive *archive, const char *name, ItemType type, void *items,
                         int64_t count) {
    ArrayHeader array = header_of(archive, archive->group, name, type);
    archive->bytes += (double)count * ITEM_BYTES;
    if (archive->mode == ARCHIVE_MEASURE) return;
    const Range part = {comm_exscan(archive->comm, count), count};
    if (archive->mode == ARCHIVE_LOAD) {
        load(archive, array, comm_sum(archive->comm, count), part, items, false);
        return;
    }
    uint64_t totals[] = {(uint64_t)count, checksum_of(items, part)};
    comm_allreduce(archive->comm, totals, COUNT_OF(totals), MPI_UINT64_T, MPI_SUM);
    array.length = (int64_t)totals[0];
    array.checksum = totals[1];
    archive->format->write(archive->file, &array, part, items);
}
