// Plain files: their names, room for them, and replacing them in one stroke. Not collective.
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "base/error.h"

// Leaves room for the endings of a result's companions, within the limits of Linux.
enum { LONGEST_PATH = 4000, LONGEST_FILE_NAME = 200 };

// The name of a result's companion file starts with the result's name and one of these suffixes.
#define CHECKPOINT_SUFFIX ".checkpoint"
#define DAMAGED_SUFFIX ".damaged"
#define DRAFT_SUFFIX ".draft"
#define LOCK_SUFFIX ".lock"
#define COMPANION_SUFFIXES CHECKPOINT_SUFFIX, DAMAGED_SUFFIX, DRAFT_SUFFIX, LOCK_SUFFIX

// The XDMF description replaces the result's suffix, and its file of views appends to that.
#define XDMF_SUFFIX ".xdmf"
#define VIEWS_SUFFIX ".views"

typedef struct {
    char text[LONGEST_PATH + 96];
} Path;

Path path_with(const char *path, const char *ending);
Path path_folder(const char *path);
const char *path_name(const char *path);

// Where a file is built, out of sight, before it takes the place of `path`.
Path path_draft(const char *path);

// The file that a symbolic link leads to; any other path as it is.
Path path_followed(const char *path);

bool file_exists(const char *path);
bool file_is_empty(const char *path);

// Refuses (BAD_INPUT) a path at which `option` cannot make a file. It makes none.
Status file_check_writable(const char *option, const char *path, Error *error);

// The bytes that are free on the disk that `path` would be on; infinite if that is unknown.
double file_free_bytes(const char *path);

// Whether `path` would be on NFS; false if that is unknown.
bool file_is_on_nfs(const char *path);

// Claims room for `bytes` more, making an empty file if there is none. A full disk thus shows
// here, where it does no harm, and not halfway through a collective write.
Status file_reserve(const char *path, double bytes, Error *error);

// Gives back the room that was claimed and not used.
void file_trim(const char *path);

// Rename a file; the second, durably.
Status file_rename(const char *from, const char *to, Error *error);
Status file_move(const char *from, const char *to, Error *error);

// Replaces a file's contents, wholly or not at all.
Status file_replace(const char *path, const void *bytes, size_t size, Error *error);
