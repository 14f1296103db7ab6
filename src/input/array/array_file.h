// One interface to files of named n-dimensional arrays, with back ends for HDF5 and netCDF. Nothing
// here is collective.
#pragma once

#include <stdint.h>

#include "input/array/cf_encoding.h"
#include "input/column_names.h"

enum { MAX_DIMENSIONS = 32 };

// A numeric dataset. Its rank is its number of dimensions, or 0 if there is none at that path.
typedef struct {
    char path[MAX_PATH_LENGTH];
    int rank;
    int64_t sizes[MAX_DIMENSIONS];
} Dataset;

// What a file records about one dimension of a dataset. A string is empty if it records nothing.
typedef struct {
    char scale[MAX_PATH_LENGTH];    // the path of its dimension scale (coordinate variable)
    char names[2][MAX_PATH_LENGTH]; // the scale's name, and the dimension's label
    bool has_no_coordinates;
} DimensionMetadata;

typedef void DatasetVisitor(const char *path, void *context);

// The operations of a back end. `visit` calls the visitor with the path of every dataset.
typedef struct {
    Status (*open)(const char *path, int64_t *handle, Error *error);
    void (*close)(int64_t handle);
    void (*visit)(int64_t handle, DatasetVisitor *visit, void *context);
    void (*find)(int64_t handle, Dataset *dataset); // sets the rank and sizes, given the path
    DimensionMetadata (*metadata)(int64_t handle, const Dataset *dataset, int dimension);
    bool (*read)(int64_t handle, const Dataset *dataset, const int64_t *start, const int64_t *count,
                 double *values);
    StoredType (*type)(int64_t handle, const Dataset *dataset);
    NumericAttribute (*read_numbers)(int64_t handle, const Dataset *dataset, const char *name);
    // Reads a text attribute, and leaves `text` unchanged if it is absent.
    void (*read_text)(int64_t handle, const Dataset *dataset, const char *name,
                      char text[MAX_UNIT_LENGTH]);
} ArrayFormat;

typedef struct {
    const ArrayFormat *format;
    int64_t handle;
} ArrayFile;

Dataset dataset_find(ArrayFile file, const char *path);

// Reads a hyperslab as doubles, decoded as cf_encoding.h describes.
Status dataset_read(ArrayFile file, const Dataset *dataset, const int64_t *start,
                    const int64_t *count, double *values, Error *error);

// Returns the length of a vector, or 0 for any other dataset. A matrix of one row or one column
// counts, since MATLAB stores vectors so.
int64_t dataset_vector_length(const Dataset *dataset);

// Reads the first `count` values of a vector.
Status dataset_read_vector(ArrayFile file, const Dataset *vector, int64_t count, double *values,
                           Error *error);
