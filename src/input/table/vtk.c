#include "input/table/vtk.h"

#include <ctype.h>
#include <stdio.h>

#include "base/numeric.h"
#include "input/table/vtk_file.h"
#include "input/text.h"

// Returns the start of the line "# vtk DataFile Version", or NULL if the text does not begin so.
static const char *find_signature(const char *text) {
    text += strspn(text, " \t\n");
    return *text == '#' && text_starts_with(text + 1 + strspn(text + 1, " \t"), "vtk DataFile")
               ? text
               : NULL;
}

bool vtk_detect(const char *text) {
    return find_signature(text);
}

bool vtk_is_binary(const char *bytes) {
    return vtk_detect(bytes) && vtk_file_is_binary(find_signature(bytes));
}

// A column's index is this many times that of its array, plus its component.
enum { MAX_COMPONENTS = 3 };

static bool is_vector(const VtkArray *array) {
    return array->components == 2 || array->components == 3;
}

// Returns the role of a vector's name: INPUT_U1 for a velocity, and otherwise that of a scalar.
static ColumnLabel vector_label(const char *name) {
    static const char *const VELOCITIES[] = {"u",
                                             "v",
                                             "uv",
                                             "uvw",
                                             "vel",
                                             "velocity",
                                             "velocities",
                                             "velocityvector",
                                             "velocityvectors",
                                             "velocityfield"};
    char letters[MAX_VTK_NAME_LENGTH] = "", *out = letters, as_scalar[2 * MAX_VTK_NAME_LENGTH];
    const char *unit = name + strcspn(name, "([");
    for (const char *c = name; c < unit; c++)
        if (isalnum((unsigned char)*c)) *out++ = *c;
    snprintf(as_scalar, sizeof as_scalar, "u%s", unit);
    if (text_is_one_of(letters, VELOCITIES, COUNT_OF(VELOCITIES)))
        return column_label_parse(as_scalar);
    const ColumnLabel label = column_label_parse(name);
    return label.role == INPUT_VORTICITY ? label : (ColumnLabel){INPUT_NONE, 0, ""};
}

// A vector is preferred to scalars, since a scalar U beside it may be its magnitude.
static void add_vector(ColumnMap *map, int index, const VtkArray *array, ColumnLabel label) {
    label.penalty -= 2;
    if (label.role == INPUT_VORTICITY && array->components == 3)
        column_map_add(map, index + 2, array->name, label);
    else if (label.role == INPUT_U1)
        for (int c = 0; c < 2; c++, label.role = INPUT_U2)
            column_map_add(map, index + c, array->name, label);
}

// Maps the arrays at one location to roles. Vectors of unknown name are listed under INPUT_NONE.
static ColumnMap map_arrays(const VtkFile *file, VtkLocation location, FileSelection selection) {
    ColumnMap map = {0}, unknown = {0};
    for (int a = 0; a < file->array_count; a++) {
        const VtkArray *array = &file->arrays[a];
        if (array->location != location || !array->values) continue;
        if (array->components == 1)
            column_map_add_header(&map, MAX_COMPONENTS * a, array->name, selection);
        if (!is_vector(array) || (selection.names && strcmp(selection.names, array->name) != 0))
            continue;
        ColumnLabel label = vector_label(array->name);
        if (selection.names && label.role == INPUT_NONE)
            label.role = selection.wants_velocity ? INPUT_U1 : INPUT_VORTICITY;
        if (label.role == INPUT_NONE)
            column_map_add(&unknown, MAX_COMPONENTS * a, array->name, label);
        add_vector(&map, MAX_COMPONENTS * a, array, label);
    }
    // The grid gives the coordinates, whatever the arrays are called.
    for (InputRole role = INPUT_X1; role <= INPUT_CIRCULATION; role++)
        map.by_role[role] = (ColumnMatch){.count = role <= INPUT_X2};
    map.by_role[INPUT_NONE] = unknown.by_role[INPUT_NONE];
    return map;
}

// Prefers data at points to data in cells, and known names to a file's only vector.
static Status choose_arrays(const VtkFile *file, FileSelection selection, VtkLocation *location,
                            Columns *columns, Warnings *warnings, Error *error) {
    ColumnMap *map = &columns->map;
    for (int may_guess = 0; may_guess < 2; may_guess++)
        for (*location = VTK_ON_POINTS; *location <= VTK_ON_CELLS; ++*location) {
            *map = map_arrays(file, *location, selection);
            const ColumnMatch *only = &map->by_role[INPUT_NONE];
            if (may_guess && only->count == 1) {
                add_vector(map, only->index, &file->arrays[only->index / MAX_COMPONENTS],
                           (ColumnLabel){INPUT_U1, 0, ""});
                warnings_add(warnings,
                             "its only vector, %.80s, is taken as the velocity; confirm that with "
                             "-u0_file and -u0_dataset, or call it velocity",
                             only->name);
            }
            if (column_map_content(map, selection) != CONTENT_NONE)
                return columns_resolve(columns, selection, error);
        }
    *map = map_arrays(file, VTK_ON_POINTS, selection);
    TRY(column_map_check(map, CONTENT_NONE, selection, error));
    return fail(error, BAD_INPUT,
                "it has no array named %.80s; name the one to read with %s_dataset",
                selection.names            ? selection.names
                : selection.wants_velocity ? "velocity or psi"
                                           : "vorticity, velocity or psi",
                selection_option_prefix(selection));
}

static double point_coordinate(const VtkFile *file, const int64_t index[3], int axis) {
    const int64_t *sizes = file->dimensions;
    if (file->points.values)
        return file->points
            .values[3 * (index[0] + sizes[0] * (index[1] + sizes[1] * index[2])) + axis];
    if (file->axes[axis].values) return file->axes[axis].values[index[axis]];
    return file->origin[axis] + (double)index[axis] * file->spacing[axis];
}

// Gives the position of a point, or the centre of a cell as the midpoint of its diagonal.
static void position_of(const VtkFile *file, VtkLocation location, int64_t row, double x[3]) {
    int64_t low[3], high[3];
    for (int d = 0; d < 3; d++) {
        const int64_t extent = vtk_extent(file, location, d);
        low[d] = row % extent, row /= extent;
        high[d] = low[d] + (extent < file->dimensions[d]);
    }
    for (int axis = 0; axis < 3; axis++)
        x[axis] = (point_coordinate(file, low, axis) + point_coordinate(file, high, axis)) / 2;
}

static Status add_rows(const VtkFile *file, VtkLocation location, Columns *columns, Error *error) {
    double first[3], width = 0, depth = 0;
    position_of(file, location, 0, first);
    for (int64_t row = 0; row < vtk_size(file, location); row++) {
        double x[3];
        position_of(file, location, row, x);
        if (!isfinite(x[0] + x[1] + x[2]))
            return fail(error, BAD_INPUT,
                        "point %lld has no finite coordinates; write the grid again",
                        (long long)row);
        width = max(width, fabs(x[0] - first[0]) + fabs(x[1] - first[1]));
        depth = max(depth, fabs(x[2] - first[2]));
        double values[INPUT_NONE] = {x[0], x[1]};
        for (InputRole role = INPUT_VORTICITY; role < INPUT_NONE; role++) {
            if (!columns_use(columns, role)) continue;
            const int index = columns->map.by_role[role].index;
            const VtkArray *array = &file->arrays[index / MAX_COMPONENTS];
            const double value = array->values[row * array->components + index % MAX_COMPONENTS];
            values[role] = isfinite(value) ? value : NAN;
        }
        TRY(columns_add_row(columns, values, 0, error));
    }
    if (depth <= 1e-5 * width) return OK;
    return fail(
        error, BAD_INPUT,
        "its grid extends along z; store one slice in a plane of x and y (in ParaView, with "
        "Extract Subset and Transform)");
}

Status vtk_parse(TableSource source, FileSelection selection, Columns *columns, Warnings *warnings,
                 Error *error) {
    VtkFile *file = allocate(error, 1, sizeof *file);
    if (!file) return error->status;
    const size_t blanks = strspn(source.text, " \t\n");
    VtkLocation location = VTK_ON_POINTS;
    if (vtk_file_parse((TableSource){source.text + blanks, source.size - blanks}, file, error) ==
            OK &&
        choose_arrays(file, selection, &location, columns, warnings, error) == OK)
        add_rows(file, location, columns, error);
    vtk_file_release(file);
    free(file);
    return error->status;
}
