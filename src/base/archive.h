// Serialization of distributed state as named, checksummed arrays (the pack/unpack pattern).
//
// A module describes its state once, in a function that calls archive_real() and its relatives on
// each member. The archive's mode decides whether those calls measure, save or load. A name that a
// file lacks leaves its member at the default that it had, so a new member needs no code to read
// old files. Neither an array nor its checksum depends on the number of ranks.
//
// Every function that transfers data is collective. Damage to a file is recorded in `damage` on
// every rank, after which nothing more is read. A lack of memory is the communicator's error.
#pragma once

#include "base/comm.h"

// Every item takes 8 bytes.
typedef enum { ITEM_REAL, ITEM_INTEGER, ITEM_FLOAT_PAIR } ItemType;
enum { ITEM_BYTES = 8, ARCHIVE_NAME_BYTES = 128 };

typedef struct {
    char name[ARCHIVE_NAME_BYTES];
    int64_t type; // an ItemType
    int64_t length;
    uint64_t checksum;
} ArrayHeader;

// A file format. A reader records a failure in the archive's `damage`.
typedef struct {
    // Writes this rank's `part` of an array. It is collective.
    void (*write)(void *file, const ArrayHeader *array, Range part, const void *items);
    // Fills in the length and the checksum of the named array, or returns false if the file has
    // none. It is not collective.
    bool (*find)(void *file, ArrayHeader *array);
    // Reads `part` of an array that was found. It is not collective.
    void (*read)(void *file, const ArrayHeader *array, Range part, void *items);
} ArchiveFormat;

// Rows of `width` items that begin `stride` items apart.
typedef struct {
    int64_t width, stride;
} Striding;

// Gives a name to a strided part of a stored array, as an old file format may need. Item i is item
// offset + (i / width) stride + i % width of the source, or 0 if that is past the source's end.
typedef struct {
    char name[ARCHIVE_NAME_BYTES];
    const char *source;
    ItemType source_type; // a real source may be read as integers
    int64_t length, offset;
    Striding striding;
} ArchiveView;

typedef enum { ARCHIVE_MEASURE, ARCHIVE_SAVE, ARCHIVE_LOAD } ArchiveMode;

// Borrows all that it points to. Members after `damage` start as zeros.
typedef struct {
    Comm *comm;
    ArchiveMode mode;
    const ArchiveFormat *format;
    void *file;
    Error *damage;                  // needed only to load
    double bytes;                   // of this rank's items so far
    char group[ARCHIVE_NAME_BYTES]; // the prefix of every name
    Buffer views;
    int view_count;
    const char *verified_source; // of the views, the latest whose checksum was found right
} Archive;

void archive_release(Archive *archive);

static inline bool archive_is_loading(const Archive *archive) {
    return archive->mode == ARCHIVE_LOAD;
}

// Puts the names that follow in a group, until archive_leave() is given the returned mark. An empty
// name adds no group. Neither function is collective.
size_t archive_enter(Archive *archive, const char *group);
void archive_leave(Archive *archive, size_t mark);

// These transfer values that are the same on every rank.
void archive_real(Archive *archive, const char *name, double *value);
void archive_integer(Archive *archive, const char *name, int64_t *value);
void archive_reals(Archive *archive, const char *name, double *values, int64_t count);

// Transfers `size` bytes that are the same on every rank, such as an enumeration.
void archive_bytes(Archive *archive, const char *name, void *bytes, size_t size);

// Transfers a string that is the same on every rank, and has `room` bytes.
void archive_text(Archive *archive, const char *name, char *text, size_t room);

// Transfers `rows` rows of a strided array of reals that is the same on every rank, such as one
// member of an array of structures.
void archive_strided(Archive *archive, const char *name, double *values, int64_t rows,
                     Striding striding);

// Transfers an array that is the ranks' parts, of `count` items each, joined in rank order. To load
// it, the parts may be cut in any way.
void archive_distributed(Archive *archive, const char *name, ItemType type, void *items,
                         int64_t count);

// Returns the length of a stored array that is about to be loaded, or -1 if there is none.
int64_t archive_length(Archive *archive, const char *name);

// Records damage if a file that is being loaded lacks a name which has no default.
void archive_require(Archive *archive, const char *name);

// Records damage unless a value that was loaded `is_valid`. Every rank must find the same.
void archive_validate(Archive *archive, const char *name, bool is_valid);

// Spreads one rank's damage to all, and says whether there is none.
bool archive_is_sound(Archive *archive);

// Makes a name refer to a view, in place of any array of that name. It is not collective.
void archive_add_view(Archive *archive, const ArchiveView *view);
