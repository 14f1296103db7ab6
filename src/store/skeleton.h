// The groups, coordinates and empty datasets of a result. Every function is collective.
#pragma once

#include "store/series.h"

// Open datasets. Zeroed, there are none.
typedef struct {
    OutputGrid grid;
    int statistics; // how many of each quantity
    // A reader needs a dimension to be in the dataset's own group or above it, so each surface has
    // a copy of the history's times, and after those come the probes'.
    TimeScale frames, history, *copies;
    hid_t *series; // by number, and then by statistic
    hid_t averages[AVERAGE_COUNT][STATISTIC_COUNT];
} Skeleton;

static inline int time_copy_count(OutputGrid grid) {
    return surface_count(grid) + (grid.probes != NULL);
}

// `skeleton` has its first two members, and room in the rest.
void skeleton_create(H5File *file, Skeleton *skeleton);

// Writes the times that have been added, so that the data at them count.
void skeleton_commit(H5File *file, Skeleton *skeleton);

// Drops what has not been committed.
void skeleton_close(H5File *file, Skeleton *skeleton);
