#include "input/array/array_file.h"

#include <math.h>
#include <stdio.h>

Dataset dataset_find(ArrayFile file, const char *path) {
    Dataset dataset = {0};
    snprintf(dataset.path, sizeof dataset.path, "%s", path);
    file.format->find(file.handle, &dataset);
    return dataset;
}

static double attribute_or(ArrayFile file, const Dataset *dataset, const char *name, double value) {
    file.format->read_number(file.handle, dataset, name, &value);
    return value;
}

Status dataset_read(ArrayFile file, const Dataset *dataset, const int64_t *start,
                    const int64_t *count, double *values, Error *error) {
    if (!file.format->read(file.handle, dataset, start, count, values))
        return fail(error, BAD_INPUT,
                    "cannot read %s; the file is damaged or cut short, or compressed with "
                    "something other than gzip",
                    dataset->path);
    const double fill = attribute_or(file, dataset, "_FillValue", NAN),
                 missing = attribute_or(file, dataset, "missing_value", NAN),
                 scale = attribute_or(file, dataset, "scale_factor", 1),
                 offset = attribute_or(file, dataset, "add_offset", 0);
    int64_t total = 1;
    for (int dimension = 0; dimension < dataset->rank; dimension++)
        total *= count[dimension];
    for (int64_t i = 0; i < total; i++)
        values[i] = values[i] == fill || values[i] == missing ? NAN : values[i] * scale + offset;
    return OK;
}

int64_t dataset_vector_length(const Dataset *dataset) {
    const int64_t *sizes = dataset->sizes;
    if (dataset->rank == 2 && (sizes[0] == 1 || sizes[1] == 1)) return sizes[0] * sizes[1];
    return dataset->rank == 1 ? sizes[0] : 0;
}

Status dataset_read_vector(ArrayFile file, const Dataset *vector, int64_t count, double *values,
                           Error *error) {
    int64_t counts[2] = {1, 1};
    counts[vector->rank == 2 && vector->sizes[0] == 1] = count;
    return dataset_read(file, vector, (int64_t[]){0, 0}, counts, values, error);
}
