// POSIX file utilities: paths, preallocation of disk space, and atomic replacement. Nothing here is
// collective.
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "base/error.h"

// These limits leave room, within those of Linux, for the suffixes of a result's companion files.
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

// Returns the temporary path at which a file is written before it replaces `path`.
Path path_draft(const char *path);

// Returns the target of a symbolic link, and any other path unchanged.
Path path_followed(const char *path);

bool file_exists(const char *path);
bool file_is_empty(const char *path);

// Refuses (BAD_INPUT) a path, given by `option`, at which no file can be written. It creates none.
Status file_check_writable(const char *option, const char *path, Error *error);

// Returns the free bytes on the file system of `path`, or infinity if that is unknown.
double file_free_bytes(const char *path);

// Whether `path` would be on NFS; false if that is unknown.
bool file_is_on_nfs(const char *path);

// Tries a POSIX lock on an existing file, and releases it.
bool file_can_lock(const char *path);

// Preallocates `bytes` more, and creates an empty file if there is none. A full disk is thus
// detected here, and not halfway through a collective write.
Status file_reserve(const char *path, double bytes, Error *error);

// Frees the space that was preallocated and not used.
void file_trim(const char *path);

// Both rename a file. file_move() also syncs the directory, so that the new name survives a crash.
Status file_rename(const char *from, const char *to, Error *error);
Status file_move(const char *from, const char *to, Error *error);

// Replaces a file's contents atomically.
Status file_replace(const char *path, const void *bytes, size_t size, Error *error);
