#include "input/array/hdf5_arrays.h"

#include <hdf5.h>
#include <hdf5_hl.h>
#include <stdio.h>
#include <string.h>

// Suppresses HDF5's error output, since probing for objects that may be absent is expected to fail.
#define QUIETLY(...)                                                                               \
    H5E_BEGIN_TRY {                                                                                \
        __VA_ARGS__;                                                                               \
    }                                                                                              \
    H5E_END_TRY

bool hdf5_detect(const char *path) {
    htri_t is_hdf5 = 0;
    QUIETLY(is_hdf5 = H5Fis_hdf5(path));
    return is_hdf5 > 0;
}

static Status open_file(const char *path, int64_t *file, Error *error) {
    QUIETLY(*file = H5Fopen(path, H5F_ACC_RDONLY, H5P_DEFAULT));
    if (*file >= 0) return OK;
    return fail(error, BAD_INPUT, "cannot be opened; is it cut short, or still open for writing?");
}

static void close_file(int64_t file) {
    QUIETLY(H5Fclose(file));
}

typedef struct {
    DatasetVisitor *visit;
    void *context;
} Visit;

// Skips the group #refs#, in which MATLAB keeps the contents of cell arrays.
static herr_t visit_link(hid_t file, const char *name, const H5L_info_t *link, void *context) {
    (void)file;
    const Visit *visit = context;
    char path[MAX_PATH_LENGTH];
    snprintf(path, sizeof path, "/%s", name);
    if (link->type == H5L_TYPE_HARD && *name != '#') visit->visit(path, visit->context);
    return 0;
}

static void visit_all(int64_t file, DatasetVisitor *visit, void *context) {
    QUIETLY(H5Lvisit(file, H5_INDEX_NAME, H5_ITER_INC, visit_link, &(Visit){visit, context}));
}

static void find(int64_t file, Dataset *dataset) {
    H5T_class_t class = H5T_NO_CLASS;
    hsize_t sizes[H5S_MAX_RANK] = {0};
    QUIETLY(if (H5LTget_dataset_ndims(file, dataset->path, &dataset->rank) >= 0)
                H5LTget_dataset_info(file, dataset->path, sizes, &class, &(size_t){0}));
    if (class != H5T_FLOAT && class != H5T_INTEGER) dataset->rank = 0;
    for (int dimension = 0; dimension < dataset->rank; dimension++)
        dataset->sizes[dimension] = (int64_t)(sizes[dimension] & INT64_MAX);
}

static herr_t record_scale(hid_t dataset, unsigned dimension, hid_t scale, void *context) {
    (void)dataset, (void)dimension;
    DimensionMetadata *metadata = context;
    H5Iget_name(scale, metadata->scale, sizeof metadata->scale);
    H5DSget_scale_name(scale, metadata->names[0], sizeof metadata->names[0] - 1);
    return 1;
}

static void read_metadata(hid_t dataset, unsigned dimension, DimensionMetadata *metadata) {
    if (H5DSget_num_scales(dataset, dimension) > 0)
        H5DSiterate_scales(dataset, dimension, NULL, record_scale, metadata);
    H5DSget_label(dataset, dimension, metadata->names[1], sizeof metadata->names[1] - 1);
    H5Dclose(dataset);
}

static DimensionMetadata dimension_metadata(int64_t file, const Dataset *dataset, int dimension) {
    DimensionMetadata metadata = {0};
    QUIETLY(
        read_metadata(H5Dopen2(file, dataset->path, H5P_DEFAULT), (unsigned)dimension, &metadata));
    metadata.has_no_coordinates = strstr(metadata.names[0], "not a netCDF variable");
    return metadata;
}

static bool read_slab(hid_t dataset, int rank, const hsize_t *start, const hsize_t *count,
                      double *values) {
    const hid_t stored = H5Dget_space(dataset), wanted = H5Screate_simple(rank, count, NULL);
    const bool is_read =
        H5Sselect_hyperslab(stored, H5S_SELECT_SET, start, NULL, count, NULL) >= 0 &&
        H5Dread(dataset, H5T_NATIVE_DOUBLE, wanted, stored, H5P_DEFAULT, values) >= 0;
    H5Sclose(wanted);
    H5Sclose(stored);
    H5Dclose(dataset);
    return is_read;
}

static bool read_block(int64_t file, const Dataset *dataset, const int64_t *start,
                       const int64_t *count, double *values) {
    hsize_t slab[2][H5S_MAX_RANK];
    for (int dimension = 0; dimension < dataset->rank; dimension++)
        slab[0][dimension] = (hsize_t)start[dimension],
        slab[1][dimension] = (hsize_t)count[dimension];
    bool is_read = false;
    QUIETLY(is_read = read_slab(H5Dopen2(file, dataset->path, H5P_DEFAULT), dataset->rank, slab[0],
                                slab[1], values));
    return is_read;
}

// Reads an attribute, if it exists and has exactly one value.
static void read_attribute(hid_t file, const Dataset *dataset, const char *name, hid_t type,
                           void *value) {
    const hid_t attribute = H5Aopen_by_name(file, dataset->path, name, H5P_DEFAULT, H5P_DEFAULT);
    const hid_t space = H5Aget_space(attribute);
    if (H5Sget_simple_extent_npoints(space) == 1) H5Aread(attribute, type, value);
    H5Sclose(space);
    H5Aclose(attribute);
}

static StoredType stored_type(int64_t file, const Dataset *dataset) {
    StoredType stored = {0};
    QUIETLY(const hid_t opened = H5Dopen2(file, dataset->path, H5P_DEFAULT);
            const hid_t type = H5Dget_type(opened); stored.bits = 8 * (int)H5Tget_size(type);
            stored.is_integer = H5Tget_class(type) == H5T_INTEGER;
            stored.is_signed = H5Tget_sign(type) != H5T_SGN_NONE;
            stored.is_netcdf = H5Aexists(file, "_NCProperties") > 0 ||
                               H5Aexists(opened, "_Netcdf4Dimid") > 0 ||
                               H5Aexists(opened, "_Netcdf4Coordinates") > 0;
            H5Tclose(type); H5Dclose(opened));
    return stored;
}

static NumericAttribute read_open_attribute(hid_t attribute) {
    const hid_t space = H5Aget_space(attribute), type = H5Aget_type(attribute);
    const hssize_t count = H5Sget_simple_extent_npoints(space);
    NumericAttribute numbers = {.is_integer = H5Tget_class(type) == H5T_INTEGER};
    if (count > 0 && count <= MAX_ATTRIBUTE_VALUES &&
        H5Aread(attribute, H5T_NATIVE_DOUBLE, numbers.values) >= 0)
        numbers.count = (int)count;
    H5Tclose(type);
    H5Sclose(space);
    H5Aclose(attribute);
    return numbers;
}

static NumericAttribute read_numbers(int64_t file, const Dataset *dataset, const char *name) {
    NumericAttribute numbers;
    QUIETLY(numbers = read_open_attribute(
                H5Aopen_by_name(file, dataset->path, name, H5P_DEFAULT, H5P_DEFAULT)));
    return numbers;
}

// Tries all four string types, since HDF5 converts neither between fixed and variable lengths nor
// between character sets.
static void read_text(int64_t file, const Dataset *dataset, const char *name,
                      char text[MAX_UNIT_LENGTH]) {
    for (int form = 0; form < 4; form++) {
        char *allocated = NULL;
        const hid_t type = H5Tcopy(H5T_C_S1);
        H5Tset_size(type, form % 2 ? H5T_VARIABLE : MAX_UNIT_LENGTH);
        H5Tset_cset(type, form / 2 ? H5T_CSET_UTF8 : H5T_CSET_ASCII);
        QUIETLY(read_attribute(file, dataset, name, type, form % 2 ? (void *)&allocated : text));
        if (allocated) snprintf(text, MAX_UNIT_LENGTH, "%s", allocated);
        H5free_memory(allocated);
        H5Tclose(type);
    }
}

const ArrayFormat HDF5_ARRAYS = {open_file,   close_file,         visit_all,
                                 find,        dimension_metadata, read_block,
                                 stored_type, read_numbers,       read_text};
