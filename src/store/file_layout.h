// Creates the groups, coordinates and empty datasets of a result file, and holds them open.
// Functions that take a file are collective.
#pragma once

#include "store/series.h"

// The datasets that grow in time for one output, or for its part on one surface.
typedef struct {
    bool is_in_frames;               // and not in the history
    Range values;                    // its part of a frame or of a row
    hid_t datasets[STATISTIC_COUNT]; // in the order of the layout's list
} Series;

// Zeroed, it has no datasets. Its owner allocates the arrays.
typedef struct {
    const OutputLayout *layout;
    StatisticList statistics; // each output has a dataset for each
    // xarray needs a dimension to be in the dataset's own group or above it. So each surface has a
    // copy of the history's times, and the last copy belongs to the probes.
    TimeScale frames, history, *copies;
    Series *series;
    int series_count;
    hid_t averages[MAX_OUTPUTS][STATISTIC_COUNT];
} FileLayout;

static inline int time_copy_count(const OutputLayout *layout) {
    return surface_count(layout) + (layout->probes != NULL);
}

// Returns the number of Series that the layout's frame or its row needs.
int record_series_count(const OutputLayout *layout, const RecordLayout *record);

// `datasets` must have its first two members, and room in its arrays.
void file_layout_create(H5File *file, FileLayout *datasets);

// Writes the times that have been added, which makes the data at those times valid.
void file_layout_commit(H5File *file, FileLayout *datasets);

// Discards what has not been committed, and closes the datasets.
void file_layout_close(H5File *file, FileLayout *datasets);
