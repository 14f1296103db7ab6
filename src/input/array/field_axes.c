#include "input/array/field_axes.h"

#include <stdio.h>
#include <string.h>

#include "base/numeric.h"

static const char *const NAMES[DIRECTION_COUNT][7] = {{"x1", "x", "X1", "X", "xx", "XX", "xc"},
                                                      {"x2", "y", "X2", "Y", "yy", "YY", "yc"},
                                                      {"time", "t", "Time", "times"}};

int direction_named(const char *path) {
    const char *slash = strrchr(path, '/');
    const InputRole role = column_label_parse(slash ? slash + 1 : path).role;
    return role <= INPUT_TIME ? (int)role : -1;
}

// Searches the field's group, and then the root group.
static Dataset find_coordinates(ArrayFile file, const Dataset *field, int direction) {
    const int group_lengths[] = {(int)(strrchr(field->path, '/') - field->path), 0};
    for (int group = 0; group < 2; group++)
        for (int i = 0; i < COUNT_OF(NAMES[0]) && NAMES[direction][i]; i++) {
            char path[MAX_PATH_LENGTH + 8];
            snprintf(path, sizeof path, "%.*s/%s", group_lengths[group], field->path,
                     NAMES[direction][i]);
            const Dataset array = dataset_find(file, path);
            if (array.rank > 0) return array;
        }
    return (Dataset){0};
}

static void match_by_metadata(ArrayFile file, const Dataset *field,
                              FieldAxis axes[DIRECTION_COUNT]) {
    for (int dimension = 0; dimension < field->rank; dimension++) {
        const DimensionMetadata metadata = file.format->metadata(file.handle, field, dimension);
        int direction = direction_named(metadata.scale);
        for (int i = 0; i < COUNT_OF(metadata.names) && direction < 0; i++)
            direction = direction_named(metadata.names[i]);
        if (direction < 0) continue;
        axes[direction].dimension = dimension;
        if (*metadata.scale) axes[direction].coordinates = dataset_find(file, metadata.scale);
        if (metadata.has_no_coordinates) axes[direction].coordinates.rank = 0;
    }
}

static bool is_meshgrid(const Dataset *coordinates) {
    return coordinates->rank == 2 && dataset_vector_length(coordinates) == 0;
}

// Returns the field's dimension along which a meshgrid matrix varies, or -1 if it is no such
// matrix.
static int varying_dimension(ArrayFile file, const Dataset *field, const Dataset *mesh) {
    double corner[4] = {0};
    Error ignored = {0};
    if (mesh->rank != 2 ||
        dataset_read(file, mesh, (int64_t[]){0, 0}, (int64_t[]){2, 2}, corner, &ignored) != OK)
        return -1;
    const bool down = corner[2] != corner[0], across = corner[1] != corner[0];
    return down == across ? -1 : field->rank - 2 + across;
}

static bool is_taken(const FieldAxis axes[DIRECTION_COUNT], int dimension) {
    for (int direction = 0; direction < DIRECTION_COUNT; direction++)
        if (axes[direction].dimension == dimension) return true;
    return false;
}

// Returns the unassigned dimension that is as long as a vector of coordinates, or -1 unless there
// is exactly one.
static int fitting_dimension(const Dataset *field, const FieldAxis axes[], const Dataset *vector) {
    int found = -1, count = 0;
    for (int dimension = 0; dimension < field->rank; dimension++)
        if (!is_taken(axes, dimension) && field->sizes[dimension] == dataset_vector_length(vector))
            found = dimension, count++;
    return count == 1 ? found : -1;
}

static void match_by_shape(ArrayFile file, const Dataset *field, FieldAxis axes[DIRECTION_COUNT]) {
    // Assigning one dimension can make another unambiguous, so the directions are tried repeatedly.
    for (int turn = 0; turn < DIRECTION_COUNT * DIRECTION_COUNT; turn++) {
        FieldAxis *axis = &axes[turn % DIRECTION_COUNT];
        if (axis->dimension >= 0 || (axis == &axes[ALONG_TIME] && field->rank == 2)) continue;
        axis->dimension = is_meshgrid(&axis->coordinates)
                              ? varying_dimension(file, field, &axis->coordinates)
                              : fitting_dimension(field, axes, &axis->coordinates);
    }
}

// A file with the dataset names of an eddywalk result is in the order (time, x2, x1), even if it
// has lost its dimension scales.
static void match_by_result_layout(const Dataset *field, FieldAxis axes[DIRECTION_COUNT]) {
    if (field->rank != 3 || (strcmp(field->path, "/omega") != 0 &&
                             strcmp(field->path, "/u1") != 0 && strcmp(field->path, "/u2") != 0))
        return;
    for (int direction = 0; direction < DIRECTION_COUNT; direction++) {
        const FieldAxis *axis = &axes[direction];
        const bool agrees = axis->dimension < 0 || axis->dimension == 2 - direction;
        if (!agrees || strcmp(axis->coordinates.path + 1, NAMES[direction][0]) != 0) return;
    }
    for (int direction = 0; direction < DIRECTION_COUNT; direction++)
        axes[direction].dimension = 2 - direction;
}

// Returns the dimension of a meshgrid matrix, 0 or 1, along which the axis lies.
static int meshgrid_dimension(const Dataset *field, const FieldAxis *axis) {
    return axis->dimension == field->rank - 1;
}

static Status check_axis(const Dataset *field, const FieldAxis axes[], int direction,
                         Error *error) {
    const FieldAxis *axis = &axes[direction];
    const Dataset *coordinates = &axis->coordinates;
    if (coordinates->rank < 1 || coordinates->rank > 2)
        return fail(error, BAD_INPUT, "%s has no coordinates named %s or %s; add them to the file",
                    field->path, NAMES[direction][0], NAMES[direction][1]);
    const int64_t length = is_meshgrid(coordinates)
                               ? coordinates->sizes[meshgrid_dimension(field, axis)]
                               : dataset_vector_length(coordinates);
    bool fits = false;
    for (int dimension = 0; dimension < field->rank; dimension++)
        if (axis->dimension < 0 || axis->dimension == dimension)
            fits |= field->sizes[dimension] == length;
    if (!fits)
        return fail(error, BAD_INPUT, "the %lld values of %s do not fit the shape of %s",
                    (long long)length, coordinates->path, field->path);
    if (axis->dimension >= 0 && axes[ALONG_X1].dimension != axes[ALONG_X2].dimension) return OK;
    return fail(error, BAD_INPUT,
                "cannot tell which dimension of %s is x1 and which x2; store x and y as meshgrid "
                "makes them, or label the dimensions (in h5py: dataset.dims[0].label = 'x2')",
                field->path);
}

Status field_axes_find(ArrayFile file, const Dataset *field, FieldAxis axes[DIRECTION_COUNT],
                       Error *error) {
    for (int direction = 0; direction < DIRECTION_COUNT; direction++)
        axes[direction] = (FieldAxis){-1, find_coordinates(file, field, direction)};
    match_by_metadata(file, field, axes);
    match_by_shape(file, field, axes);
    match_by_result_layout(field, axes);
    TRY(check_axis(field, axes, ALONG_X1, error));
    TRY(check_axis(field, axes, ALONG_X2, error));
    for (int dimension = 0; dimension < field->rank; dimension++)
        if (!is_taken(axes, dimension) && field->sizes[dimension] != 1)
            return fail(error, BAD_INPUT,
                        "dimension %d of %s is not x1, x2 or time; store one slice of it",
                        dimension, field->path);
    return OK;
}

Status field_axis_read(ArrayFile file, const Dataset *field, const FieldAxis *axis, double *nodes,
                       Error *error) {
    if (!is_meshgrid(&axis->coordinates))
        return dataset_read_vector(file, &axis->coordinates, field->sizes[axis->dimension], nodes,
                                   error);
    int64_t count[2] = {1, 1};
    count[meshgrid_dimension(field, axis)] = field->sizes[axis->dimension];
    return dataset_read(file, &axis->coordinates, (int64_t[]){0, 0}, count, nodes, error);
}
