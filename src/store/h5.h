// The few things that we ask of HDF5, with its failures dealt with in one place.
//
// A file is written by a whole team, and every call on it is collective. It is read by each rank on
// its own, so that a damaged file cannot leave one rank waiting for another.
#pragma once

#include <hdf5.h>
#include <stdbool.h>

#include "base/comm.h"
#include "store/files.h"

// Ends every rank, and does not return. A collective write can fail on one rank while the others
// wait inside it for ever, so there is no other way out; the files are made to survive it.
typedef void Abandon(const char *message);

typedef struct {
    hid_t id;
    Path path;
    Comm *comm;       // of the writers
    Abandon *abandon; // of the writers
    bool sealed;      // all its metadata carry checksums
    bool has_romio;   // it is written through that, and not through Open MPI's ompio
    Error trouble;    // the first failure of a reader; later calls do no harm
} H5File;

// Passes on what an HDF5 call returned, having dealt with a failure.
hid_t h5_check(H5File *file, hid_t returned);

// Makes the file that `file` describes, with room for `bytes`, in place of any that was there.
Status h5_create(H5File *file, hid_t creation, double bytes);
Status h5_reserve(H5File *file, double bytes);
void h5_flush(H5File *file);

// Refuses (BAD_INPUT) a path on a disk that has no locks, if the MPI-IO layer would abort there.
// ROMIO locks for every write on NFS. Not collective.
Status h5_check_usable_without_locks(const char *path, Error *error);

H5File h5_open(const char *path);
void h5_close(H5File *file);

// Whether this is an HDF5 file, intact or not.
bool h5_has_signature(const char *path);

// Attributes. Setting a number again changes it in place. The caller frees a text; it is NULL if
// it could not be read, and a number is given as text that holds every bit.
void h5_set_number(H5File *file, hid_t owner, const char *name, hid_t type, const void *value);
void h5_set_integer(H5File *file, hid_t owner, const char *name, int64_t value);
void h5_set_text(H5File *file, hid_t owner, const char *name, const char *text);
int64_t h5_get_integer(H5File *file, hid_t owner, const char *name);
char *h5_get_text(H5File *file, hid_t owner, const char *name);

// Makes a one-dimensional dataset of a fixed length, and any groups on the way to it.
hid_t h5_create_array(H5File *file, hid_t parent, const char *name, hid_t type, int64_t length);

// The extent of a dataset's first dimension; 0 if it cannot be read.
int64_t h5_length(H5File *file, const char *name);

// Transfer `part` of a one-dimensional dataset of 8-byte items. A part may be empty.
void h5_write_part(H5File *file, hid_t dataset, hid_t type, Range part, const void *items);
void h5_read_part(H5File *file, const char *name, hid_t type, Range part, void *items);

// The items from `start` on, `count` along each dimension.
typedef struct {
    hsize_t start[3], count[3];
} Slab;

void h5_write_slab(H5File *file, hid_t dataset, hid_t type, Slab slab, const void *items);
void h5_read_slab(H5File *file, const char *name, hid_t type, Slab slab, void *items);
