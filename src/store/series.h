// HDF5 datasets with dimension scales, which xarray needs, including those that grow in time.
//
// Every function is collective. Where values are written, every rank has all of them and writes its
// own block.
#pragma once

#include "store/h5.h"
#include "store/result_paths.h"

enum { SERIES_CHUNK = 256 }; // the times in one chunk of a dataset of the history

// These create and fill a dimension scale, which the caller closes.
hid_t scale_of_axis(H5File *file, hid_t group, const char *name, Axis axis);
hid_t scale_of_numbers(H5File *file, hid_t group, const char *name, Range numbers);

// A dimension scale of times. Added times stay in memory until they are committed.
typedef struct {
    hid_t scale;
    double *times;
    int64_t added, committed;
} TimeScale;

void time_scale_create(H5File *file, hid_t group, const char *name, TimeScale *times);
void time_scale_commit(H5File *file, TimeScale *times);

// Creates an output's empty dataset along `scales`, of which the first is time. Close it with
// series_close().
hid_t series_create(H5File *file, const char *path, const Output *output, Statistic statistic,
                    const hid_t *scales);

// Extends a dataset by the values at `times`.
void series_append(H5File *file, hid_t series, Range times, const double *values);

// Truncates a dataset to its first `times` times, and closes it.
void series_close(H5File *file, hid_t series, int64_t times);

// Creates an output's two-dimensional dataset of fixed size, which the caller closes.
hid_t table_create(H5File *file, const char *path, const Output *output, Statistic statistic,
                   const hid_t scales[2]);

void table_write(H5File *file, hid_t table, const double *values);
