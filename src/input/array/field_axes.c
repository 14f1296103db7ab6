#include "input/array/field_axes.h"

#include <stdio.h>
#include <string.h>

#include "base/numeric.h"

static const char *const NAMES[DIRECTIONS][7] = {{"x1", "x", "X1", "X", "xx", "XX", "xc"},
                                                 {"x2", "y", "X2", "Y", "yy", "YY", "yc"},
                                                 {"time", "t", "Time", "times"}};

int direction_named(const char *path) {
    const char *slash = strrchr(path, '/');
    const Meaning meaning = caption_read(slash ? slash + 1 : path).meaning;
    return meaning <= MEANS_TIME ? (int)meaning : -1;
}

// Looks beside the field, and then at the file's root.
static Dataset find_coordinates(ArrayFile file, const Dataset *field, int direction) {
    const int group_lengths[] = {(int)(strrchr(field->path, '/') - field->path), 0};
    for (int place = 0; place < 2; place++)
        for (int i = 0; i < COUNT_OF(NAMES[0]) && NAMES[direction][i]; i++) {
            char path[LONGEST_DATASET_PATH + 8];
            snprintf(path, sizeof path, "%.*s/%s", group_lengths[place], field->path,
                     NAMES[direction][i]);
            const Dataset array = dataset_at(file, path);
            if (array.rank > 0) return array;
        }
    return (Dataset){0};
}

static void follow_marks(ArrayFile file, const Dataset *field, FieldAxis axes[DIRECTIONS]) {
    for (int dimension = 0; dimension < field->rank; dimension++) {
        const DimensionMarks marks = file.format->marks(file.handle, field, dimension);
        int direction = direction_named(marks.scale);
        for (int i = 0; i < COUNT_OF(marks.names) && direction < 0; i++)
            direction = direction_named(marks.names[i]);
        if (direction < 0) continue;
        axes[direction].dimension = dimension;
        if (*marks.scale) axes[direction].coordinates = dataset_at(file, marks.scale);
        if (marks.has_no_coordinates) axes[direction].coordinates.rank = 0;
    }
}

static bool is_table(const Dataset *coordinates) {
    return coordinates->rank == 2 && dataset_list_length(coordinates) == 0;
}

// The dimension of the field along which a table from meshgrid varies; -1 if it is not one.
static int varying_dimension(ArrayFile file, const Dataset *field, const Dataset *table) {
    double corner[4] = {0};
    Error ignored = {0};
    if (table->rank != 2 ||
        dataset_read(file, table, (int64_t[]){0, 0}, (int64_t[]){2, 2}, corner, &ignored) != OK)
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
    for (int dimension = 0; dimension < field->rank; dimension++)
        if (!is_taken(axes, dimension) && field->sizes[dimension] == dataset_list_length(list))
            found = dimension, count++;
    return count == 1 ? found : -1;
}

static void follow_shapes(ArrayFile file, const Dataset *field, FieldAxis axes[DIRECTIONS]) {
    // Each dimension that is settled may settle another.
    for (int turn = 0; turn < DIRECTIONS * DIRECTIONS; turn++) {
        FieldAxis *axis = &axes[turn % DIRECTIONS];
        if (axis->dimension >= 0 || (axis == &axes[ALONG_TIME] && field->rank == 2)) continue;
        axis->dimension = is_table(&axis->coordinates)
                              ? varying_dimension(file, field, &axis->coordinates)
                              : fitting_dimension(field, axes, &axis->coordinates);
    }
}

// The names of a result promise its order of dimensions, even where the scales are lost.
static void follow_result_layout(const Dataset *field, FieldAxis axes[DIRECTIONS]) {
    if (field->rank != 3 || (strcmp(field->path, "/omega") != 0 &&
                             strcmp(field->path, "/u1") != 0 && strcmp(field->path, "/u2") != 0))
        return;
    for (int direction = 0; direction < DIRECTIONS; direction++) {
        const FieldAxis *axis = &axes[direction];
        const bool agrees = axis->dimension < 0 || axis->dimension == 2 - direction;
        if (!agrees || strcmp(axis->coordinates.path + 1, NAMES[direction][0]) != 0) return;
    }
    for (int direction = 0; direction < DIRECTIONS; direction++)
        axes[direction].dimension = 2 - direction;
}

// Which of its own dimensions a table of coordinates runs along.
static int running_dimension(const Dataset *field, const FieldAxis *axis) {
    return axis->dimension == field->rank - 1;
}

static Status check_axis(const Dataset *field, const FieldAxis axes[], int direction,
                         Error *error) {
    const FieldAxis *axis = &axes[direction];
    const Dataset *coordinates = &axis->coordinates;
    if (coordinates->rank < 1 || coordinates->rank > 2)
        return fail(error, BAD_INPUT, "%s has no coordinates named %s or %s; add them to the file",
                    field->path, NAMES[direction][0], NAMES[direction][1]);
    const int64_t length = is_table(coordinates)
                               ? coordinates->sizes[running_dimension(field, axis)]
                               : dataset_list_length(coordinates);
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

Status field_axes_find(ArrayFile file, const Dataset *field, FieldAxis axes[DIRECTIONS],
                       Error *error) {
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

Status field_axis_read(ArrayFile file, const Dataset *field, const FieldAxis *axis, double *nodes,
                       Error *error) {
    if (!is_table(&axis->coordinates))
        return dataset_read_list(file, &axis->coordinates, field->sizes[axis->dimension], nodes,
                                 error);
    int64_t count[2] = {1, 1};
    count[running_dimension(field, axis)] = field->sizes[axis->dimension];
    return dataset_read(file, &axis->coordinates, (int64_t[]){0, 0}, count, nodes, error);
}
