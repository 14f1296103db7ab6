#include "input/array/field_file.h"

#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "base/numeric.h"
#include "input/array/field_axes.h"

enum { MAX_FRAMES = 10000000 };

typedef struct {
    ArrayFile file;
    Catalogue *catalogue;
    int count;
} FieldSearch;

static bool is_field(const Dataset *dataset) {
    int spans = 0;
    for (int dimension = 0; dimension < dataset->rank; dimension++)
        spans += dataset->sizes[dimension] > 1;
    return spans >= 2;
}

// A usual name counts for more than a place at the root. Fields of no known name are all alike.
static void consider(const char *path, void *context) {
    FieldSearch *search = context;
    const char *name = strrchr(path, '/') + 1;
    Caption caption = caption_read(name);
    if (direction_named(path) >= 0) return;
    const Dataset dataset = dataset_at(search->file, path);
    if (!is_field(&dataset)) return;
    if (caption.meaning == MEANS_CIRCULATION) caption = (Caption){MEANS_NOTHING, 0, ""};
    if (caption.meaning != MEANS_NOTHING)
        caption.remoteness = 2 * caption.remoteness + (name != path + 1);
    catalogue_add(search->catalogue, search->count++, path, caption);
}

static Status take_named(ArrayFile file, FileSelection choice, Catalogue *catalogue, Error *error) {
    char name[LONGEST_DATASET_PATH], path[LONGEST_DATASET_PATH + 1];
    Meaning meaning;
    for (int i = 0; choice_name(choice, i, name, &meaning); i++) {
        snprintf(path, sizeof path, "/%s", name + (*name == '/'));
        if (dataset_at(file, path).rank < 2)
            return fail(error, BAD_INPUT, "no gridded field %s; check %s_dataset", path,
                        choice_prefix(choice));
        catalogue_add(catalogue, i, path, (Caption){meaning, 0, ""});
    }
    return OK;
}

static Status refuse_several(const Candidate *candidate, FileSelection choice, Error *error) {
    return fail(error, BAD_INPUT, "%d fields, among them %s and %s; name the %s", candidate->count,
                candidate->name, candidate->rival,
                choice.wants_velocity ? "two components with -u0_dataset U,V"
                                      : "vorticity with -omega0_dataset");
}

// The only field of a file counts as vorticity, whatever it is called.
static Status take_only_field(FileSelection choice, Catalogue *catalogue, Warnings *warnings,
                              Error *error) {
    const Candidate *only = &catalogue->of[MEANS_NOTHING];
    if (only->count > 1) return refuse_several(only, choice, error);
    if (only->count == 0 || choice.wants_velocity)
        return fail(error, BAD_INPUT, "no gridded field%s; store %s",
                    choice.wants_velocity ? " of velocity" : "",
                    choice.wants_velocity ? "u and v" : "one as omega");
    catalogue->of[MEANS_VORTICITY] = *only;
    warnings_add(warnings,
                 "its only field, %.80s, is taken as the vorticity; confirm that with "
                 "-omega0_dataset, or call it omega or psi",
                 only->name);
    return OK;
}

Status field_file_choose(ArrayFile file, FileSelection choice, Catalogue *catalogue,
                         FileContent *content, Warnings *warnings, Error *error) {
    if (!choice.names)
        file.format->visit(file.handle, consider, &(FieldSearch){file, catalogue, 0});
    TRY(take_named(file, choice, catalogue, error));
    *content = catalogue_content(catalogue, choice);
    TRY(catalogue_check(catalogue, *content, choice, error));
    if (*content == CONTENT_NONE) {
        *content = CONTENT_VORTICITY;
        return take_only_field(choice, catalogue, warnings, error);
    }
    for (int c = 0; c < content_components(*content); c++)
        if (catalogue->of[*content + c].count > 1)
            return refuse_several(&catalogue->of[*content + c], choice, error);
    return OK;
}

static Status find_frame(ArrayFile file, const Dataset *field, const FieldAxis *axis,
                         FileSelection choice, int64_t *frame, Error *error) {
    const int64_t known = axis->dimension >= 0 ? dataset_list_length(&axis->coordinates) : 0;
    const bool has_times = known > 0 || (axis->dimension >= 0 && axis->coordinates.rank == 1);
    int64_t count = axis->dimension >= 0 ? field->sizes[axis->dimension] : 1;
    if (has_times) count = min(count, known); // a run that was killed may have a frame more
    if (count == 0 || count > MAX_FRAMES)
        return fail(error, BAD_INPUT, "%s has %lld frames; it needs from 1 to %d", field->path,
                    (long long)count, MAX_FRAMES);
    *frame = count - 1;
    if (isnan(choice.time)) return OK;
    if (!has_times)
        return fail(error, BAD_INPUT, "%s has no times; drop %s_time", field->path,
                    choice_prefix(choice));
    double *times = allocate(error, count, sizeof *times);
    if (times && dataset_read_list(file, &axis->coordinates, count, times, error) == OK) {
        for (int64_t i = 0; i < count; i++)
            if (fabs(times[i] - choice.time) < fabs(times[*frame] - choice.time)) *frame = i;
        choice_check_time(choice, times[*frame], error);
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

static Status read_values(ArrayFile file, const Dataset *field, const FieldAxis axes[DIRECTIONS],
                          int64_t frame, GridField *grid, Error *error) {
    int64_t start[MAX_DIMENSIONS] = {0}, count[MAX_DIMENSIONS];
    memcpy(count, field->sizes, sizeof count);
    const int time = axes[ALONG_TIME].dimension;
    if (time >= 0) start[time] = frame, count[time] = 1;
    TRY(dataset_read(file, field, start, count, grid->values, error));
    return axes[ALONG_X1].dimension < axes[ALONG_X2].dimension ? transpose(grid, error) : OK;
}

static Status read_grid(ArrayFile file, FileSelection choice, Meaning meaning, Catalogue *catalogue,
                        GridField *grid, Error *error) {
    const Dataset field = dataset_at(file, catalogue->of[meaning].name);
    FieldAxis axes[DIRECTIONS];
    int64_t frame = 0;
    TRY(field_axes_find(file, &field, axes, error));
    TRY(find_frame(file, &field, &axes[ALONG_TIME], choice, &frame, error));
    TRY(grid_allocate(grid, field.sizes[axes[ALONG_X1].dimension],
                      field.sizes[axes[ALONG_X2].dimension], error));
    for (int axis = 0; axis < 2; axis++) {
        TRY(field_axis_read(file, &field, &axes[axis], grid->nodes[axis], error));
        file.format->units(file.handle, &axes[axis].coordinates, catalogue->of[axis].caption.unit);
    }
    file.format->units(file.handle, &field, catalogue->of[meaning].caption.unit);
    TRY(read_values(file, &field, axes, frame, grid, error));
    return grid_sort_axes(grid, error);
}

static bool share_nodes(const GridField *a, const GridField *b) {
    for (int axis = 0; axis < 2; axis++)
        if (a->count[axis] != b->count[axis] ||
            memcmp(a->nodes[axis], b->nodes[axis], (size_t)a->count[axis] * sizeof(double)) != 0)
            return false;
    return true;
}

Status field_file_read(ArrayFile file, FileSelection choice, FileContent content,
                       Catalogue *catalogue, GridField grids[2], Error *error) {
    const int count = content_components(content);
    for (int c = 0; c < count; c++)
        TRY(read_grid(file, choice, (Meaning)(content + c), catalogue, &grids[c], error));
    if (!share_nodes(&grids[0], &grids[count - 1]))
        return fail(error, BAD_INPUT,
                    "the two components lie on different grids; interpolate them onto one");
    const Meaning marks = catalogue_has(catalogue, MEANS_MASK) ? MEANS_MASK : MEANS_VALID;
    if (content == CONTENT_VORTICITY || !catalogue_has(catalogue, marks)) return OK;
    GridField mask = {0};
    const bool has_frames = dataset_at(file, catalogue->of[marks].name).rank > 2;
    choice.time = has_frames ? choice.time : NAN;
    if (read_grid(file, choice, marks, catalogue, &mask, error) == OK && share_nodes(&mask, grids))
        grid_apply_mask(&mask, marks == MEANS_VALID, grids, count);
    grid_release(&mask);
    return error->status;
}
