#include "input/array/array_file.h"

#include <stdio.h>
#include <stdlib.h>

Dataset dataset_find(ArrayFile file, const char *path) {
    Dataset dataset = {0};
    snprintf(dataset.path, sizeof dataset.path, "%s", path);
    file.format->find(file.handle, &dataset);
    return dataset;
}

// An attribute that should be a number is sometimes written as text.
static NumericAttribute attribute_of(ArrayFile file, const Dataset *dataset, const char *name) {
    NumericAttribute attribute = file.format->read_numbers(file.handle, dataset, name);
    if (attribute.count > 0) return attribute;
    char text[MAX_UNIT_LENGTH] = "", *end;
    file.format->read_text(file.handle, dataset, name, text);
    attribute.values[0] = strtod(text, &end);
    attribute.count = end > text;
    return attribute;
}

static CfEncoding encoding_of(ArrayFile file, const Dataset *dataset) {
    CfEncoding encoding = {.type = file.format->type(file.handle, dataset),
                           .fill_value = attribute_of(file, dataset, "_FillValue"),
                           .missing_value = attribute_of(file, dataset, "missing_value"),
                           .scale_factor = attribute_of(file, dataset, "scale_factor"),
                           .add_offset = attribute_of(file, dataset, "add_offset")};
    file.format->read_text(file.handle, dataset, "_Unsigned", encoding.is_unsigned);
    // Coordinates have no missing values, and their ends may lie outside a rounded range.
    if (dataset_vector_length(dataset) > 0) return encoding;
    encoding.valid_range = attribute_of(file, dataset, "valid_range");
    encoding.valid_min = attribute_of(file, dataset, "valid_min");
    encoding.valid_max = attribute_of(file, dataset, "valid_max");
    return encoding;
}

Status dataset_read(ArrayFile file, const Dataset *dataset, const int64_t *start,
                    const int64_t *count, double *values, Error *error) {
    if (!file.format->read(file.handle, dataset, start, count, values))
        return fail(error, BAD_INPUT,
                    "cannot read %s; the file is damaged or cut short, or compressed with "
                    "something other than gzip",
                    dataset->path);
    int64_t total = 1;
    for (int dimension = 0; dimension < dataset->rank; dimension++)
        total *= count[dimension];
    cf_decode(encoding_of(file, dataset), values, total);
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
