#include "input/field_file.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

#include "base/memory.h"
#include "base/numeric.h"
#include "input/field_axes.h"
#include "input/text.h"

enum { MOST_FRAMES = 10000000 };

bool field_file_is_hdf5(const char *path) {
    struct stat facts;
    htri_t is_hdf5 = 0;
    if (stat(path, &facts) != 0 || !S_ISREG(facts.st_mode)) return false; // a pipe reads only once
    H5E_BEGIN_TRY {
        is_hdf5 = H5Fis_hdf5(path);
    }
    H5E_END_TRY;
    return is_hdf5 > 0;
}

// The likeliest fields so far.
typedef struct {
    Dataset first, second;
    int merit, count;
} Search;

// A name of vorticity counts for more than a place at the root.
static int merit_of(const char *path) {
    static const char *const NAMES[] = {"omega", "omega0", "omega_0", "vorticity", "vort", "ω"};
    const char *name = strrchr(path, '/') + 1;
    for (int i = 0; i < COUNT_OF(NAMES); i++)
        if (strcasecmp(name, NAMES[i]) == 0) return name == path + 1 ? 3 : 2;
    return 1;
}

static herr_t consider(hid_t file, const char *name, const H5L_info_t *link, void *context) {
    Search *search = context;
    char path[LONGEST_DATASET_PATH];
    snprintf(path, sizeof path, "/%s", name);
    const int merit = merit_of(path);
    if (link->type != H5L_TYPE_HARD || merit < search->merit || direction_named(path) >= 0)
        return 0;
    const Dataset array = dataset_at(file, path);
    if (array.rank < 2) return 0;
    if (merit > search->merit) *search = (Search){.first = array, .merit = merit};
    if (++search->count == 2) search->second = array;
    return 0;
}

static Status find_field(hid_t file, const char *name, Dataset *field, Error *error) {
    if (name) {
        char path[LONGEST_DATASET_PATH];
        snprintf(path, sizeof path, "/%s", name + (*name == '/'));
        *field = dataset_at(file, path);
        if (field->rank >= 2) return OK;
        return fail(error, BAD_INPUT, "no gridded field %s; check -omega0_dataset", path);
    }
    Search search = {0};
    H5Lvisit(file, H5_INDEX_NAME, H5_ITER_INC, consider, &search);
    *field = search.first;
    if (search.count == 1) return OK;
    if (search.count == 0) return fail(error, BAD_INPUT, "no gridded field; store one as omega");
    return fail(error, BAD_INPUT,
                "%d fields, among them %s and %s; name the vorticity with -omega0_dataset",
                search.count, search.first.path, search.second.path);
}

static Status match_time(const double *times, hsize_t count, double time, hsize_t *frame,
                         Error *error) {
    for (hsize_t i = 0; i < count; i++)
        if (fabs(times[i] - time) < fabs(times[*frame] - time)) *frame = i;
    // The slack allows for times that were stored in single precision.
    if (fabs(times[*frame] - time) <= 1e-6 * fabs(time)) return OK;
    return fail(error, BAD_INPUT, "no frame at -omega0_time %g; the nearest is at %.9g", time,
                times[*frame]);
}

static Status find_frame(hid_t file, const Dataset *field, const FieldAxis *axis, double time,
                         hsize_t *frame, Error *error) {
    const bool has_times = axis->dimension >= 0 && axis->coordinates.rank == 1;
    hsize_t count = axis->dimension >= 0 ? field->sizes[axis->dimension] : 1;
    // A run that was killed may have left a frame without its time.
    if (has_times && axis->coordinates.sizes[0] < count) count = axis->coordinates.sizes[0];
    if (count == 0 || count > MOST_FRAMES)
        return fail(error, BAD_INPUT, "%s has %llu frames; it needs from 1 to %d", field->path,
                    (unsigned long long)count, MOST_FRAMES);
    *frame = count - 1;
    if (isnan(time)) return OK;
    if (!has_times)
        return fail(error, BAD_INPUT, "%s has no times; drop -omega0_time", field->path);
    double *times = allocate(error, (int64_t)count, sizeof *times);
    if (times && dataset_read(file, &axis->coordinates, (hsize_t[]){0}, &count, times, error) == OK)
        match_time(times, count, time, frame, error);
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

static Status read_values(hid_t file, const Dataset *field, const FieldAxis axes[DIRECTIONS],
                          hsize_t frame, GridField *grid, Error *error) {
    hsize_t start[H5S_MAX_RANK] = {0}, count[H5S_MAX_RANK];
    memcpy(count, field->sizes, sizeof count);
    const int time = axes[ALONG_TIME].dimension;
    if (time >= 0) start[time] = frame, count[time] = 1;
    TRY(dataset_read(file, field, start, count, grid->values, error));
    return axes[ALONG_X1].dimension < axes[ALONG_X2].dimension ? transpose(grid, error) : OK;
}

static Status read_grid(hid_t file, FieldChoice choice, GridField *grid, Error *error) {
    Dataset field;
    FieldAxis axes[DIRECTIONS];
    hsize_t frame = 0;
    TRY(find_field(file, choice.dataset, &field, error));
    TRY(field_axes_find(file, &field, axes, error));
    TRY(find_frame(file, &field, &axes[ALONG_TIME], choice.time, &frame, error));
    TRY(grid_allocate(grid, (int64_t)field.sizes[axes[ALONG_X1].dimension],
                      (int64_t)field.sizes[axes[ALONG_X2].dimension], error));
    TRY(field_axis_read(file, &field, &axes[ALONG_X1], grid->nodes[0], error));
    TRY(field_axis_read(file, &field, &axes[ALONG_X2], grid->nodes[1], error));
    TRY(read_values(file, &field, axes, frame, grid, error));
    return grid_arrange(grid, error);
}

Status field_file_read(const char *path, FieldChoice choice, GridField *grid, Error *error) {
    // Looking for what may not be there is how a strange file is read, so HDF5 is kept quiet.
    H5E_BEGIN_TRY {
        const hid_t file = H5Fopen(path, H5F_ACC_RDONLY, H5P_DEFAULT);
        if (file < 0)
            fail(error, BAD_INPUT, "cannot be opened; is it cut short, or still open for writing?");
        else
            read_grid(file, choice, grid, error);
        H5Fclose(file);
    }
    H5E_END_TRY;
    return text_blame(error, "%s", path);
}
