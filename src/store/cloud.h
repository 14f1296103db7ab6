// The particles of one frame, on their way into a result. Every function is collective.
#pragma once

#include "store/h5.h"
#include "store/quantities.h"

typedef struct {
    H5File *file;
    hid_t group, columns[STORED_COLUMNS];
    uint64_t checksum; // this rank's share
} Cloud;

// Makes the group that will hold up to `frames` clouds.
void clouds_create(H5File *file, int64_t frames);

// Not collective.
double cloud_bytes(double population);

// A cloud has no name, and so is invisible, until it ends.
Cloud cloud_begin(H5File *file, int64_t population);
void cloud_fill(Cloud *cloud, int column, Range part, const void *values);

// Returns the checksum of all that was filled in.
uint64_t cloud_end(Cloud *cloud, int64_t frame);
