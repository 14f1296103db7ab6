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
} FileLayout;

static inline int time_copy_count(OutputGrid grid) {
    return surface_count(grid) + (grid.probes != NULL);
}

// `layout` has its first two members, and room in the rest.
void file_layout_create(H5File *file, FileLayout *layout);

// Writes the times that have been added, so that the data at them count.
void file_layout_commit(H5File *file, FileLayout *layout);

// Drops what has not been committed.
void file_layout_close(H5File *file, FileLayout *layout);
