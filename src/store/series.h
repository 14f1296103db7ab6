// Datasets with named dimensions, which xarray insists on, and among them those that grow in time.
// Every function is collective.
#pragma once

#include "store/h5.h"
#include "store/quantities.h"

enum { SERIES_CHUNK = 256 }; // times, in a series that goes with the history

// Dimension scales, filled in. The caller closes them.
hid_t scale_of_axis(H5File *file, hid_t group, const char *name, Axis axis);
hid_t scale_of_numbers(H5File *file, hid_t group, const char *name, Range numbers);

// A scale of times. Times wait in memory until they are committed.
typedef struct {
    hid_t scale;
    double *times;
    int64_t added, committed;
} TimeScale;

void time_scale_create(H5File *file, hid_t group, const char *name, TimeScale *times);
void time_scale_commit(H5File *file, TimeScale *times);

// A dataset along `scales`, the first of which is time.
hid_t series_create(H5File *file, const char *path, const Series *series, int statistic,
                    const hid_t *scales);

// A dataset along two `scales` that does not grow. The caller closes it.
hid_t table_create(H5File *file, const char *path, const Description *quantity, int statistic,
                   const hid_t scales[2]);

// Every rank has all the values, and writes a share.
void table_write(H5File *file, hid_t table, const double *values);

// Writes the values at `times`. Every rank has them all, and writes a share.
void series_append(H5File *file, hid_t series, Range times, const double *values);

// Drops what lies beyond the first `times`.
void series_close(H5File *file, hid_t series, int64_t times);
