#include "input/array/field_file.h"

#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "base/numeric.h"
#include "input/array/field_axes.h"

enum { MAX_FRAMES = 10000000 };

typedef struct {
    ArrayFile file;
    ColumnMap *map;
    int count;
} FieldSearch;

static bool is_field(const Dataset *dataset) {
    int spans = 0;
    for (int dimension = 0; dimension < dataset->rank; dimension++)
        spans += dataset->sizes[dimension] > 1;
    return spans >= 2;
}

// A standard name is preferred to a synonym, and then a dataset in the root group to one elsewhere.
// Fields with unknown names all match equally.
static void add_candidate(const char *path, void *context) {
    FieldSearch *search = context;
    const char *name = strrchr(path, '/') + 1;
    ColumnLabel label = column_label_parse(name);
    if (direction_named(path) >= 0) return;
    const Dataset dataset = dataset_find(search->file, path);
    if (!is_field(&dataset)) return;
    if (label.role == INPUT_CIRCULATION) label = (ColumnLabel){INPUT_NONE, 0, ""};
    if (label.role != INPUT_NONE) label.penalty = 2 * label.penalty + (name != path + 1);
    column_map_add(search->map, search->count++, path, label);
}

static Status add_selected(ArrayFile file, FileSelection selection, ColumnMap *map, Error *error) {
    char name[MAX_PATH_LENGTH], path[MAX_PATH_LENGTH + 1];
    InputRole role;
    for (int i = 0; selection_name(selection, i, name, &role); i++) {
        snprintf(path, sizeof path, "/%s", name + (*name == '/'));
        if (dataset_find(file, path).rank < 2)
            return fail(error, BAD_INPUT, "no gridded field %s; check %s_dataset", path,
                        selection_option_prefix(selection));
        column_map_add(map, i, path, (ColumnLabel){role, 0, ""});
    }
    return OK;
}

static Status refuse_ambiguous(const ColumnMatch *match, FileSelection selection, Error *error) {
    return fail(error, BAD_INPUT, "%d fields, among them %s and %s; name the %s", match->count,
                match->name, match->second_name,
                selection.wants_velocity ? "two components with -u0_dataset U,V"
                                         : "vorticity with -omega0_dataset");
}

// The only field of a file counts as vorticity, whatever it is called.
static Status use_only_field(FileSelection selection, ColumnMap *map, Warnings *warnings,
                             Error *error) {
    const ColumnMatch *only = &map->by_role[INPUT_NONE];
    if (only->count > 1) return refuse_ambiguous(only, selection, error);
    if (only->count == 0 || selection.wants_velocity)
        return fail(error, BAD_INPUT, "no gridded field%s; store %s",
                    selection.wants_velocity ? " of velocity" : "",
                    selection.wants_velocity ? "u and v" : "one as omega");
    map->by_role[INPUT_VORTICITY] = *only;
    warnings_add(warnings,
                 "its only field, %.80s, is taken as the vorticity; confirm that with "
                 "-omega0_dataset, or call it omega or psi",
                 only->name);
    return OK;
}

Status field_file_choose(ArrayFile file, FileSelection selection, ColumnMap *map,
                         FileContent *content, Warnings *warnings, Error *error) {
    if (!selection.names)
        file.format->visit(file.handle, add_candidate, &(FieldSearch){file, map, 0});
    TRY(add_selected(file, selection, map, error));
    *content = column_map_content(map, selection);
    TRY(column_map_check(map, *content, selection, error));
    if (*content == CONTENT_NONE) {
        *content = CONTENT_VORTICITY;
        return use_only_field(selection, map, warnings, error);
    }
    for (int c = 0; c < content_components(*content); c++)
        if (map->by_role[*content + c].count > 1)
            return refuse_ambiguous(&map->by_role[*content + c], selection, error);
    return OK;
}

static Status find_frame(ArrayFile file, const Dataset *field, const FieldAxis *axis,
                         FileSelection selection, int64_t *frame, Error *error) {
    const int64_t time_count = axis->dimension >= 0 ? dataset_vector_length(&axis->coordinates) : 0;
    const bool has_times = time_count > 0 || (axis->dimension >= 0 && axis->coordinates.rank == 1);
    int64_t count = axis->dimension >= 0 ? field->sizes[axis->dimension] : 1;
    // A killed simulation may have one frame more than times.
    if (has_times) count = min(count, time_count);
    if (count == 0 || count > MAX_FRAMES)
        return fail(error, BAD_INPUT, "%s has %lld frames; it needs from 1 to %d", field->path,
                    (long long)count, MAX_FRAMES);
    *frame = count - 1;
    if (isnan(selection.time)) return OK;
    if (!has_times)
        return fail(error, BAD_INPUT, "%s has no times; drop %s_time", field->path,
                    selection_option_prefix(selection));
    double *times = allocate(error, count, sizeof *times);
    if (times && dataset_read_vector(file, &axis->coordinates, count, times, error) == OK) {
        for (int64_t i = 0; i < count; i++)
            if (fabs(times[i] - selection.time) < fabs(times[*frame] - selection.time)) *frame = i;
        selection_check_time(selection, times[*frame], error);
    }
    free(times);
    return error->status;
}

static Status transpose(GridField *grid, Error *error) {
    const int64_t count1 = grid->count[0], count2 = grid->count[1];
    double *values = allocate(error, count1 * count2, sizeof *values);
    if (!values) return error->status;
    for (int64_t i = 0; i < count1 * count2; i++)
        values[i] = grid->values[i % count1 * count2 + i / count1];
    free(grid->values);
    grid->values = values;
    return OK;
}

static Status read_values(ArrayFile file, const Dataset *field,
                          const FieldAxis axes[DIRECTION_COUNT], int64_t frame, GridField *grid,
                          Error *error) {
    int64_t start[MAX_DIMENSIONS] = {0}, count[MAX_DIMENSIONS];
    memcpy(count, field->sizes, sizeof count);
    const int time = axes[ALONG_TIME].dimension;
    if (time >= 0) start[time] = frame, count[time] = 1;
    TRY(dataset_read(file, field, start, count, grid->values, error));
    return axes[ALONG_X1].dimension < axes[ALONG_X2].dimension ? transpose(grid, error) : OK;
}

static Status read_grid(ArrayFile file, FileSelection selection, InputRole role, ColumnMap *map,
                        GridField *grid, Error *error) {
    const Dataset field = dataset_find(file, map->by_role[role].name);
    FieldAxis axes[DIRECTION_COUNT];
    int64_t frame = 0;
    TRY(field_axes_find(file, &field, axes, error));
    TRY(find_frame(file, &field, &axes[ALONG_TIME], selection, &frame, error));
    TRY(grid_allocate(grid, field.sizes[axes[ALONG_X1].dimension],
                      field.sizes[axes[ALONG_X2].dimension], error));
    for (int axis = 0; axis < 2; axis++) {
        TRY(field_axis_read(file, &field, &axes[axis], grid->nodes[axis], error));
        file.format->read_text(file.handle, &axes[axis].coordinates, "units",
                               map->by_role[axis].label.unit);
    }
    file.format->read_text(file.handle, &field, "units", map->by_role[role].label.unit);
    TRY(read_values(file, &field, axes, frame, grid, error));
    return grid_sort_axes(grid, error);
}

static bool have_same_nodes(const GridField *a, const GridField *b) {
    for (int axis = 0; axis < 2; axis++)
        if (a->count[axis] != b->count[axis] ||
            memcmp(a->nodes[axis], b->nodes[axis], (size_t)a->count[axis] * sizeof(double)) != 0)
            return false;
    return true;
}

Status field_file_read(ArrayFile file, FileSelection selection, FileContent content, ColumnMap *map,
                       GridField grids[2], Error *error) {
    const int count = content_components(content);
    for (int c = 0; c < count; c++)
        TRY(read_grid(file, selection, (InputRole)(content + c), map, &grids[c], error));
    if (!have_same_nodes(&grids[0], &grids[count - 1]))
        return fail(error, BAD_INPUT,
                    "the two components lie on different grids; interpolate them onto one");
    const InputRole mask_role = column_map_has(map, INPUT_MASK) ? INPUT_MASK : INPUT_VALID;
    if (content == CONTENT_VORTICITY || !column_map_has(map, mask_role)) return OK;
    GridField mask = {0};
    const bool has_frames = dataset_find(file, map->by_role[mask_role].name).rank > 2;
    selection.time = has_frames ? selection.time : NAN;
    if (read_grid(file, selection, mask_role, map, &mask, error) == OK &&
        have_same_nodes(&mask, grids))
        grid_apply_mask(&mask, mask_role == INPUT_VALID, grids, count);
    grid_release(&mask);
    return error->status;
}
