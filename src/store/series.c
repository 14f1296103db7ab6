#include "store/series.h"

#include <stdio.h>

#include <hdf5_hl.h>

enum { PIECE = 1 << 14 }; // the values of a scale that a rank generates at once

typedef union {
    double real;
    int64_t integer;
} Value;

// The scale holds the points of `axis` or, if that is NULL, the integers in `numbers`.
static hid_t create_scale(H5File *file, hid_t group, const char *name, Range numbers,
                          const Axis *axis) {
    const hid_t type = axis ? H5T_NATIVE_DOUBLE : H5T_NATIVE_INT64;
    const hid_t scale = h5_create_array(file, group, name, type, numbers.count);
    const int64_t stride = (int64_t)PIECE * file->comm->size;
    for (int64_t done = 0; done < numbers.count; done += stride) {
        Range part = comm_local_range(file->comm, min(stride, numbers.count - done));
        part.first += done;
        Value values[PIECE];
        for (int64_t i = 0; i < part.count; i++)
            values[i] = axis ? (Value){.real = axis_point(*axis, part.first + i)}
                             : (Value){.integer = numbers.first + part.first + i};
        h5_write_part(file, scale, type, part, values);
    }
    h5_check(file, H5DSset_scale(scale, name));
    return scale;
}

hid_t scale_of_axis(H5File *file, hid_t group, const char *name, Axis axis) {
    return create_scale(file, group, name, (Range){0, axis.count}, &axis);
}

hid_t scale_of_numbers(H5File *file, hid_t group, const char *name, Range numbers) {
    return create_scale(file, group, name, numbers, NULL);
}

// Reads the size along each dimension, and returns the number of dimensions.
static int extent_of(hid_t dataset, hsize_t *extent) {
    const hid_t space = H5Dget_space(dataset);
    const int dimensions = H5Sget_simple_extent_dims(space, extent, NULL);
    H5Sclose(space);
    return dimensions;
}

static hid_t create_growing(H5File *file, hid_t group, const char *name, int dimensions,
                            const hsize_t *extent, bool is_in_rows) {
    const hsize_t limit[] = {H5S_UNLIMITED, extent[1], extent[2]};
    const hsize_t chunk[] = {is_in_rows ? SERIES_CHUNK : 1, extent[1], extent[2]};
    const hid_t space = H5Screate_simple(dimensions, extent, limit);
    const hid_t creation = H5Pcreate(H5P_DATASET_CREATE);
    H5Pset_chunk(creation, dimensions, chunk);
    H5Pset_fill_value(creation, H5T_NATIVE_DOUBLE, &(double){NAN});
    H5Pset_fill_time(creation, H5D_FILL_TIME_NEVER);
    return h5_create_dataset(file, group, name, H5T_NATIVE_DOUBLE, space, creation);
}

void time_scale_create(H5File *file, hid_t group, const char *name, TimeScale *times) {
    times->scale = create_growing(file, group, name, 1, (hsize_t[3]){0}, true);
    h5_check(file, H5DSset_scale(times->scale, name));
}

void time_scale_commit(H5File *file, TimeScale *times) {
    const Range added = {times->committed, times->added - times->committed};
    if (added.count > 0) series_append(file, times->scale, added, times->times + added.first);
    times->committed = times->added;
}

// A batch's mean gets no scales, since a scale can list only a few thousand datasets.
static hid_t annotate(H5File *file, hid_t dataset, const Output *output, Statistic statistic,
                      int dimensions, const hid_t *scales) {
    static const char *const NOTES[] = {[MEAN] = "",
                                        [STANDARD_ERROR] = ", standard error",
                                        [STANDARD_DEVIATION] = ", standard deviation"};
    if (statistic >= BATCH_MEAN) return dataset;
    for (int d = 0; d < dimensions; d++)
        h5_check(file, H5DSattach_scale(dataset, scales[d], (unsigned)d));
    char long_name[256];
    snprintf(long_name, sizeof long_name, "%s%s%s",
             output->placement == TIME_MEAN ? "time average of the " : "", output->long_name,
             NOTES[statistic]);
    h5_set_text(file, dataset, "long_name", long_name);
    return dataset;
}

hid_t series_create(H5File *file, const char *path, const Output *output, Statistic statistic,
                    const hid_t *scales) {
    const int dimensions = output->placement == ON_GRID ? 3
                           : output->placement == IN_HISTORY || output->placement == PER_SURFACE
                               ? 1
                               : 2;
    const bool is_in_rows = dimensions == 1 || output->placement == AT_PROBES;
    hsize_t extent[3] = {0};
    for (int d = 1; d < dimensions; d++)
        extent_of(scales[d], &extent[d]);
    return annotate(file, create_growing(file, file->id, path, dimensions, extent, is_in_rows),
                    output, statistic, dimensions, scales);
}

hid_t table_create(H5File *file, const char *path, const Output *output, Statistic statistic,
                   const hid_t scales[2]) {
    hsize_t extent[2];
    for (int d = 0; d < 2; d++)
        extent_of(scales[d], &extent[d]);
    const hid_t space = H5Screate_simple(2, extent, NULL), creation = H5Pcreate(H5P_DATASET_CREATE);
    H5Pset_fill_value(creation, H5T_NATIVE_DOUBLE, &(double){NAN});
    const hid_t table = h5_create_dataset(file, file->id, path, H5T_NATIVE_DOUBLE, space, creation);
    return annotate(file, table, output, statistic, 2, scales);
}

void table_write(H5File *file, hid_t table, const double *values) {
    Hyperslab slab = {0};
    extent_of(table, slab.count);
    const Range rows = comm_local_range(file->comm, (int64_t)slab.count[0]);
    slab.start[0] = rows.first, slab.count[0] = rows.count;
    h5_write_slab(file, table, H5T_NATIVE_DOUBLE, slab, values + rows.first * slab.count[1]);
}

void series_append(H5File *file, hid_t series, Range times, const double *values) {
    Hyperslab slab = {.start = {times.first}, .count = {0, 1, 1}};
    const int dimensions = extent_of(series, slab.count);
    slab.count[0] = times.first + times.count;
    h5_check(file, H5Dset_extent(series, slab.count));
    slab.count[0] = times.count;
    // A single time is partitioned among the ranks along its next dimension, and several by time.
    const int split = dimensions > 1 && times.count == 1 ? 1 : 0;
    const Range block = comm_local_range(file->comm, (int64_t)slab.count[split]);
    const hsize_t stride = split == 1 ? slab.count[2] : slab.count[1] * slab.count[2];
    slab.start[split] += block.first;
    slab.count[split] = block.count;
    h5_write_slab(file, series, H5T_NATIVE_DOUBLE, slab, values + block.first * stride);
}

void series_close(H5File *file, hid_t series, int64_t times) {
    hsize_t extent[3];
    extent_of(series, extent);
    if (extent[0] > (hsize_t)times) {
        extent[0] = times;
        h5_check(file, H5Dset_extent(series, extent));
    }
    H5Dclose(series);
}
