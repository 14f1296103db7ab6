// A file of named arrays, whichever library reads it. Nothing here is collective.
#pragma once

#include <stdint.h>

#include "input/column_names.h"

enum { MAX_DIMENSIONS = 32 };

// A dataset of numbers. Its rank is 0 if there is none at that path.
typedef struct {
    char path[LONGEST_DATASET_PATH];
    int rank;
    int64_t sizes[MAX_DIMENSIONS];
} Dataset;

// What a file says of one dimension of a dataset. Texts are empty where it says nothing.
typedef struct {
    char scale[LONGEST_DATASET_PATH];    // the path of its coordinates
    char names[2][LONGEST_DATASET_PATH]; // what else it is called
    bool has_no_coordinates;
} DimensionMarks;

typedef void DatasetVisitor(const char *path, void *context);

typedef struct {
    Status (*open)(const char *path, int64_t *handle, Error *error);
    void (*close)(int64_t handle);
    void (*visit)(int64_t handle, DatasetVisitor *visit, void *context);
    void (*find)(int64_t handle, Dataset *dataset); // fills in its rank and sizes
    DimensionMarks (*marks)(int64_t handle, const Dataset *dataset, int dimension);
    bool (*read)(int64_t handle, const Dataset *dataset, const int64_t *start, const int64_t *count,
                 double *values);
    // Attributes. Both leave what they are given alone if there is none.
    void (*number)(int64_t handle, const Dataset *dataset, const char *name, double *value);
    void (*units)(int64_t handle, const Dataset *dataset, char units[LONGEST_UNIT]);
} ArrayFormat;

typedef struct {
    const ArrayFormat *format;
    int64_t handle;
} ArrayFile;

Dataset dataset_at(ArrayFile file, const char *path);

// Reads a block as doubles, unpacked as netCDF prescribes and with NaN where values are missing.
Status dataset_read(ArrayFile file, const Dataset *dataset, const int64_t *start,
                    const int64_t *count, double *values, Error *error);

// The length of a list, which MATLAB stores as a table of one row or column; 0 for anything else.
int64_t dataset_list_length(const Dataset *dataset);

// Reads its first `count` values.
Status dataset_read_list(ArrayFile file, const Dataset *list, int64_t count, double *values,
                         Error *error);
