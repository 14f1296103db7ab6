#include "store/skeleton.h"

#include <hdf5_hl.h>

static hid_t create_group(H5File *file, const char *path) {
    return h5_check(file, H5Gcreate2(file->id, path, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT));
}

// The middles of its panels.
static void write_points(H5File *file, hid_t group, OutputGrid grid, Range panels, hid_t scale) {
    const Range mine = team_share(file->team, panels.count);
    for (int axis = 0; axis < 2; axis++) {
        double values[MOST_PANELS];
        for (int64_t i = 0; i < mine.count; i++) {
            const Complex point =
                panel_reported_point(grid.surfaces, grid.side, panels.first + mine.first + i);
            values[i] = axis == 0 ? creal(point) : cimag(point);
        }
        const hid_t dataset =
            h5_create_array(file, group, axis == 0 ? "x1" : "x2", H5T_NATIVE_DOUBLE, panels.count);
        h5_write_part(file, dataset, H5T_NATIVE_DOUBLE, mine, values);
        h5_check(file, H5DSattach_scale(dataset, scale, 0));
        H5Dclose(dataset);
    }
}

// `across` are the scales of a frame of the whole flow, x2 and x1, or else a surface's points.
static void create_series(H5File *file, Skeleton *skeleton, int surface, const hid_t *across) {
    const hid_t frames = skeleton->frames.scale;
    for (int n = 0; n < series_count(skeleton->grid); n++) {
        const Series series = series_number(skeleton->grid, n);
        if (series.surface != surface) continue;
        const hid_t scales[][3] = {
            [ON_GRID] = {frames, across[0], across[1]},
            [ON_WALL] = {frames, across[1]},
            [ON_SURFACE] = {frames, across[0]},
            [IN_HISTORY] = {(surface < 0 ? skeleton->history : skeleton->copies[surface]).scale}};
        const int dimensions = series.extent == ON_GRID ? 3 : series.extent == IN_HISTORY ? 1 : 2;
        for (int s = 0; s < skeleton->statistics; s++)
            skeleton->series[n * STATISTIC_COUNT + s] =
                series_create(file, series_path(skeleton->grid, &series, s).text, &series.quantity,
                              s, dimensions, scales[series.extent]);
    }
}

static void create_surface(H5File *file, Skeleton *skeleton, int surface) {
    const Range panels = skeleton->grid.surfaces->surface[surface].panels;
    const hid_t group = create_group(file, surface_group(skeleton->grid, surface).text);
    const hid_t points = scale_of_numbers(file, group, "point", (Range){0, panels.count});
    write_points(file, group, skeleton->grid, panels, points);
    time_scale_create(file, group, "history_time", &skeleton->copies[surface]);
    create_series(file, skeleton, surface, (hid_t[]){points, points});
    H5Dclose(points);
    H5Gclose(group);
}

void skeleton_create(H5File *file, Skeleton *skeleton) {
    const OutputGrid grid = skeleton->grid;
    const hid_t history = create_group(file, "history");
    time_scale_create(file, file->id, "time", &skeleton->frames);
    time_scale_create(file, history, "time", &skeleton->history);
    H5Gclose(history);
    const hid_t x1 = scale_of_axis(file, "x1", grid.x1), x2 = scale_of_axis(file, "x2", grid.x2);
    create_series(file, skeleton, -1, (hid_t[]){x2, x1});
    H5Dclose(x1);
    H5Dclose(x2);
    if (grid.surfaces && grid.surfaces->body_count > 0) H5Gclose(create_group(file, "bodies"));
    for (int s = 0; s < surface_count(grid); s++)
        create_surface(file, skeleton, s);
}

void skeleton_commit(H5File *file, Skeleton *skeleton) {
    for (int s = 0; s < surface_count(skeleton->grid); s++) {
        skeleton->copies[s].times = skeleton->history.times;
        skeleton->copies[s].added = skeleton->history.added;
        time_scale_commit(file, &skeleton->copies[s]);
    }
    time_scale_commit(file, &skeleton->frames);
    time_scale_commit(file, &skeleton->history);
}

void skeleton_close(H5File *file, Skeleton *skeleton) {
    for (int n = 0; n < series_count(skeleton->grid); n++) {
        const bool is_history = series_number(skeleton->grid, n).extent == IN_HISTORY;
        for (int s = 0; s < skeleton->statistics; s++)
            series_close(file, skeleton->series[n * STATISTIC_COUNT + s],
                         (is_history ? skeleton->history : skeleton->frames).committed);
    }
    H5Dclose(skeleton->frames.scale);
    H5Dclose(skeleton->history.scale);
    for (int s = 0; s < surface_count(skeleton->grid); s++)
        H5Dclose(skeleton->copies[s].scale);
}
