// Writes a snapshot of the particles at one frame into a result. Every function that takes a file
// or a snapshot is collective.
#pragma once

#include "store/h5.h"
#include "store/result_paths.h"

typedef struct {
    H5File *file;
    hid_t group, columns[STORED_COLUMNS];
    uint64_t checksum; // this rank's term of the checksum
} Snapshot;

// Creates the group /particles, which will hold up to `frames` snapshots.
void snapshots_create(H5File *file, int64_t frames);

// Estimates the size of a snapshot in the file. It is not collective.
double snapshot_bytes(double particle_count);

// A snapshot is an anonymous group, invisible to readers, until snapshot_end() links it.
Snapshot snapshot_begin(H5File *file, int64_t particle_count);
void snapshot_fill(Snapshot *snapshot, int column, Range part, const void *values);

// Closes and links the snapshot, and returns the checksum of all that was written to it.
uint64_t snapshot_end(Snapshot *snapshot, int64_t frame);
