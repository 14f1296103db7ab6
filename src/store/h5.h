// A thin wrapper over parallel HDF5 that handles its errors in one place.
//
// A file is written by all the ranks of a communicator, and every call on it is collective. It is
// read by each rank independently, so that a damaged file cannot leave one rank waiting for
// another.
#pragma once

#include <hdf5.h>
#include <stdbool.h>

#include "base/comm.h"
#include "store/files.h"

// Terminates every rank, and does not return. A collective write can fail on one rank while the
// others wait inside it for ever, so aborting is the only way out. The files are designed to
// survive it.
typedef void AbortHandler(const char *message);

typedef struct {
    hid_t id;
    Path path;
    Comm *comm;                  // the writers; NULL for a reader
    AbortHandler *abort_handler; // NULL for a reader
    bool has_checksums;          // all its metadata carry checksums
    bool has_romio;              // it is written through ROMIO, and not through Open MPI's ompio
    bool writes_collectively;    // otherwise each rank writes its part independently
    Error error;                 // a reader's first failure, after which further calls are harmless
} H5File;

// Returns what an HDF5 call returned. On a failure, a writer aborts and a reader records the error.
hid_t h5_check(H5File *file, hid_t returned);

// Creates the file that `file` describes, replacing any at its path, and preallocates `bytes`.
Status h5_create(H5File *file, hid_t creation, double bytes);
Status h5_reserve(H5File *file, double bytes);
void h5_flush(H5File *file);

// Refuses (BAD_INPUT) a path on a disk that has no locks, if the MPI-IO layer would abort there.
// ROMIO locks for every write on NFS. Not collective.
Status h5_check_usable_without_locks(const char *path, Error *error);

H5File h5_open(const char *path);
void h5_close(H5File *file);

// Says whether a file is an HDF5 file, intact or not.
bool h5_has_signature(const char *path);

// These write and read attributes. Setting a number again changes it in place. h5_get_text()
// returns a string that the caller frees, or NULL on failure. It formats a number without losing a
// bit.
void h5_set_number(H5File *file, hid_t owner, const char *name, hid_t type, const void *value);
void h5_set_integer(H5File *file, hid_t owner, const char *name, int64_t value);
void h5_set_text(H5File *file, hid_t owner, const char *name, const char *text);
int64_t h5_get_integer(H5File *file, hid_t owner, const char *name);
char *h5_get_text(H5File *file, hid_t owner, const char *name);

// These create a dataset, and any missing groups on its path. The first closes `space` and
// `creation`. The others give it a fixed size, and leave it unfilled.
hid_t h5_create_dataset(H5File *file, hid_t parent, const char *name, hid_t type, hid_t space,
                        hid_t creation);
hid_t h5_create_block(H5File *file, hid_t parent, const char *name, hid_t type, int dimensions,
                      const hsize_t *extent);
hid_t h5_create_array(H5File *file, hid_t parent, const char *name, hid_t type, int64_t length);

// Returns the size of a dataset's first dimension, or 0 if it cannot be read.
int64_t h5_length(H5File *file, const char *name);

// These transfer `part` of a one-dimensional dataset of 8-byte items. A part may be empty.
void h5_write_part(H5File *file, hid_t dataset, hid_t type, Range part, const void *items);
void h5_read_part(H5File *file, const char *name, hid_t type, Range part, void *items);

// A hyperslab has `count` items along each dimension, beginning at `start`.
typedef struct {
    hsize_t start[3], count[3];
} Hyperslab;

void h5_write_slab(H5File *file, hid_t dataset, hid_t type, Hyperslab slab, const void *items);
void h5_read_slab(H5File *file, const char *name, hid_t type, Hyperslab slab, void *items);
