// The particles of one frame, on their way into a result. Every function is collective.
#pragma once

#include "store/h5.h"
#include "store/result_paths.h"

typedef struct {
    H5File *file;
    hid_t group, columns[STORED_COLUMNS];
    uint64_t checksum; // this rank's share
} Snapshot;

// Makes the group that will hold up to `frames` snapshots.
void snapshots_create(H5File *file, int64_t frames);

// Not collective.
double snapshot_bytes(double population);

// A snapshot has no name, and so is invisible, until it ends.
Snapshot snapshot_begin(H5File *file, int64_t population);
void snapshot_fill(Snapshot *snapshot, int column, Range part, const void *values);

// Returns the checksum of all that was filled in.
uint64_t snapshot_end(Snapshot *snapshot, int64_t frame);
