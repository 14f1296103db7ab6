#include "input/field_axes.h"

#include <hdf5_hl.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "base/numeric.h"

static const char *const NAMES[DIRECTIONS][4] = {
    {"x1", "x", "X1", "X"}, {"x2", "y", "X2", "Y"}, {"time", "t", "Time", "times"}};

Dataset dataset_at(hid_t file, const char *path) {
    Dataset array = {0};
    snprintf(array.path, sizeof array.path, "%s", path);
    H5T_class_t class = H5T_NO_CLASS;
    size_t size;
    if (H5LTget_dataset_ndims(file, path, &array.rank) < 0 ||
        H5LTget_dataset_info(file, path, array.sizes, &class, &size) < 0 ||
        (class != H5T_FLOAT && class != H5T_INTEGER))
        array.rank = 0;
    return array;
}

static double attribute_or(hid_t dataset, const char *name, double otherwise) {
    const hid_t attribute = H5Aopen(dataset, name, H5P_DEFAULT), space = H5Aget_space(attribute);
    double value = otherwise;
    if (H5Sget_simple_extent_npoints(space) == 1) H5Aread(attribute, H5T_NATIVE_DOUBLE, &value);
    H5Sclose(space);
    H5Aclose(attribute);
    return value;
}

static void unpack(hid_t dataset, double *values, hssize_t count) {
    const double missing = attribute_or(dataset, "_FillValue", NAN);
    const double scale = attribute_or(dataset, "scale_factor", 1);
    const double offset = attribute_or(dataset, "add_offset", 0);
    for (hssize_t i = 0; i < count; i++)
        values[i] = values[i] == missing ? NAN : values[i] * scale + offset;
}

Status dataset_read(hid_t file, const Dataset *array, const hsize_t *start, const hsize_t *count,
                    double *values, Error *error) {
    const hid_t dataset = H5Dopen2(file, array->path, H5P_DEFAULT);
    const hid_t stored = H5Dget_space(dataset), wanted = H5Screate_simple(array->rank, count, NULL);
    if (H5Sselect_hyperslab(stored, H5S_SELECT_SET, start, NULL, count, NULL) >= 0 &&
        H5Dread(dataset, H5T_NATIVE_DOUBLE, wanted, stored, H5P_DEFAULT, values) >= 0)
        unpack(dataset, values, H5Sget_simple_extent_npoints(wanted));
    else
        fail(error, BAD_INPUT,
             "cannot read %s; the file is damaged, or compressed with something other than gzip",
             array->path);
    H5Sclose(wanted);
    H5Sclose(stored);
    H5Dclose(dataset);
    return error->status;
}

int direction_named(const char *path) {
    const char *slash = strrchr(path, '/');
    for (int direction = 0; direction < DIRECTIONS; direction++)
        for (int i = 0; i < COUNT_OF(NAMES[0]); i++)
            if (strcasecmp(slash ? slash + 1 : path, NAMES[direction][i]) == 0) return direction;
    return -1;
}

// Looks beside the field, and then at the file's root.
static Dataset find_coordinates(hid_t file, const Dataset *field, int direction) {
    const int group_lengths[] = {(int)(strrchr(field->path, '/') - field->path), 0};
    for (int place = 0; place < 2; place++)
        for (int i = 0; i < COUNT_OF(NAMES[0]); i++) {
            char path[LONGEST_DATASET_PATH + 8];
            snprintf(path, sizeof path, "%.*s/%s", group_lengths[place], field->path,
                     NAMES[direction][i]);
            const Dataset array = dataset_at(file, path);
            if (array.rank > 0) return array;
        }
    return (Dataset){0};
}

typedef struct {
    char path[LONGEST_DATASET_PATH], name[LONGEST_DATASET_PATH];
} DimensionScale;

static herr_t note_scale(hid_t dataset, unsigned dimension, hid_t found, void *context) {
    (void)dataset, (void)dimension;
    DimensionScale *scale = context;
    H5Iget_name(found, scale->path, sizeof scale->path);
    H5DSget_scale_name(found, scale->name, sizeof scale->name - 1);
    return 1;
}

static void follow_marks(hid_t file, const Dataset *field, FieldAxis axes[DIRECTIONS]) {
    const hid_t dataset = H5Dopen2(file, field->path, H5P_DEFAULT);
    for (int dimension = 0; dimension < field->rank; dimension++) {
        DimensionScale scale = {"", ""};
        char label[LONGEST_DATASET_PATH] = "";
        if (H5DSget_num_scales(dataset, (unsigned)dimension) > 0)
            H5DSiterate_scales(dataset, (unsigned)dimension, NULL, note_scale, &scale);
        H5DSget_label(dataset, (unsigned)dimension, label, sizeof label - 1);
        int direction = direction_named(scale.path);
        if (direction < 0) direction = direction_named(scale.name);
        if (direction < 0) direction = direction_named(label);
        if (direction < 0) continue;
        axes[direction].dimension = dimension;
        if (*scale.path) axes[direction].coordinates = dataset_at(file, scale.path);
        // This is how netCDF marks a dimension that has no coordinates.
        if (strstr(scale.name, "not a netCDF variable")) axes[direction].coordinates.rank = 0;
    }
    H5Dclose(dataset);
}

// The dimension of the field along which a table from meshgrid varies; -1 if it is not one.
static int varying_dimension(hid_t file, const Dataset *field, const Dataset *table) {
    double corner[4] = {0};
    Error ignored = {0};
    if (table->rank != 2 ||
        dataset_read(file, table, (hsize_t[]){0, 0}, (hsize_t[]){2, 2}, corner, &ignored) != OK)
        return -1;
    const bool down = corner[2] != corner[0], across = corner[1] != corner[0];
    return down == across ? -1 : field->rank - 2 + across;
}

static bool is_taken(const FieldAxis axes[DIRECTIONS], int dimension) {
    for (int direction = 0; direction < DIRECTIONS; direction++)
        if (axes[direction].dimension == dimension) return true;
    return false;
}

// The only free dimension that is as long as a list of coordinates; -1 if not just one is.
static int fitting_dimension(const Dataset *field, const FieldAxis axes[], const Dataset *list) {
    int found = -1, count = 0;
    for (int dimension = 0; dimension < field->rank && list->rank == 1; dimension++)
        if (!is_taken(axes, dimension) && field->sizes[dimension] == list->sizes[0])
            found = dimension, count++;
    return count == 1 ? found : -1;
}

static void follow_shapes(hid_t file, const Dataset *field, FieldAxis axes[DIRECTIONS]) {
    // Each dimension that is settled may settle another.
    for (int turn = 0; turn < DIRECTIONS * DIRECTIONS; turn++) {
        FieldAxis *axis = &axes[turn % DIRECTIONS];
        if (axis->dimension >= 0 || (axis == &axes[ALONG_TIME] && field->rank == 2)) continue;
        axis->dimension = axis->coordinates.rank == 2
                              ? varying_dimension(file, field, &axis->coordinates)
                              : fitting_dimension(field, axes, &axis->coordinates);
    }
}

// The names of a result promise its order of dimensions, even where the scales are lost.
static void follow_result_layout(const Dataset *field, FieldAxis axes[DIRECTIONS]) {
    if (field->rank != 3 || strcmp(field->path, "/omega") != 0) return;
    for (int direction = 0; direction < DIRECTIONS; direction++) {
        const FieldAxis *axis = &axes[direction];
        const bool agrees = axis->dimension < 0 || axis->dimension == 2 - direction;
        if (!agrees || strcmp(axis->coordinates.path + 1, NAMES[direction][0]) != 0) return;
    }
    for (int direction = 0; direction < DIRECTIONS; direction++)
        axes[direction].dimension = 2 - direction;
}

// Which of its own dimensions the coordinates run along.
static int running_dimension(const Dataset *field, const FieldAxis *axis) {
    return axis->coordinates.rank == 2 && axis->dimension == field->rank - 1;
}

static Status check_axis(const Dataset *field, const FieldAxis axes[], int direction,
                         Error *error) {
    const FieldAxis *axis = &axes[direction];
    const Dataset *coordinates = &axis->coordinates;
    if (coordinates->rank < 1 || coordinates->rank > 2)
        return fail(error, BAD_INPUT, "%s has no coordinates named %s or %s; add them to the file",
                    field->path, NAMES[direction][0], NAMES[direction][1]);
    const hsize_t length = coordinates->sizes[running_dimension(field, axis)];
    bool fits = false;
    for (int dimension = 0; dimension < field->rank; dimension++)
        if (axis->dimension < 0 || axis->dimension == dimension)
            fits |= field->sizes[dimension] == length;
    if (!fits)
        return fail(error, BAD_INPUT, "the %llu values of %s do not fit the shape of %s",
                    (unsigned long long)length, coordinates->path, field->path);
    if (axis->dimension >= 0 && axes[ALONG_X1].dimension != axes[ALONG_X2].dimension) return OK;
    return fail(error, BAD_INPUT,
                "cannot tell which dimension of %s is x1 and which x2; attach dimension scales, or "
                "label them (in h5py: dataset.dims[0].label = 'x2')",
                field->path);
}

Status field_axes_find(hid_t file, const Dataset *field, FieldAxis axes[DIRECTIONS], Error *error) {
    for (int direction = 0; direction < DIRECTIONS; direction++)
        axes[direction] = (FieldAxis){-1, find_coordinates(file, field, direction)};
    follow_marks(file, field, axes);
    follow_shapes(file, field, axes);
    follow_result_layout(field, axes);
    TRY(check_axis(field, axes, ALONG_X1, error));
    TRY(check_axis(field, axes, ALONG_X2, error));
    for (int dimension = 0; dimension < field->rank; dimension++)
        if (!is_taken(axes, dimension) && field->sizes[dimension] != 1)
            return fail(error, BAD_INPUT,
                        "dimension %d of %s is not x1, x2 or time; store one slice of it",
                        dimension, field->path);
    return OK;
}

Status field_axis_read(hid_t file, const Dataset *field, const FieldAxis *axis, double *nodes,
                       Error *error) {
    hsize_t count[2] = {1, 1};
    count[running_dimension(field, axis)] = field->sizes[axis->dimension];
    return dataset_read(file, &axis->coordinates, (hsize_t[]){0, 0}, count, nodes, error);
}
