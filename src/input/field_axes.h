// Which dimension of a stored field is x1, x2 or time, and where its coordinates are.
#pragma once

#include <hdf5.h>
#include <stdbool.h>

#include "base/error.h"

enum { ALONG_X1, ALONG_X2, ALONG_TIME, DIRECTIONS };
enum { LONGEST_DATASET_PATH = 512 };

// A dataset of numbers. Its rank is 0 if there is none at that path.
typedef struct {
    char path[LONGEST_DATASET_PATH];
    int rank;
    hsize_t sizes[H5S_MAX_RANK];
} Dataset;

Dataset dataset_at(hid_t file, const char *path);

// Reads a block as doubles, unpacked as netCDF prescribes and with NaN where values are missing.
Status dataset_read(hid_t file, const Dataset *array, const hsize_t *start, const hsize_t *count,
                    double *values, Error *error);

typedef struct {
    int dimension;       // of the field; -1 if it has none in this direction
    Dataset coordinates; // a list or, as meshgrid makes it, a table of the field's last two sizes
} FieldAxis;

// The direction that the last part of a path names, such as x, x1 or time; -1 if none.
int direction_named(const char *path);

// Goes by dimension scales, then labels, then the shapes of the coordinates. Never guesses.
Status field_axes_find(hid_t file, const Dataset *field, FieldAxis axes[DIRECTIONS], Error *error);

// Reads as many coordinates as the field has in that dimension.
Status field_axis_read(hid_t file, const Dataset *field, const FieldAxis *axis, double *nodes,
                       Error *error);
