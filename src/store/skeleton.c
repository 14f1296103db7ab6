#include "store/skeleton.h"

#include <hdf5_hl.h>

static hid_t create_group(H5File *file, const char *path) {
    return h5_check(file, H5Gcreate2(file->id, path, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT));
}

// `values` are those of this rank's share.
static void write_coordinate(H5File *file, hid_t group, int axis, int64_t count,
                             const double *values, hid_t scale) {
    const hid_t dataset =
        h5_create_array(file, group, axis == 0 ? "x1" : "x2", H5T_NATIVE_DOUBLE, count);
    h5_write_part(file, dataset, H5T_NATIVE_DOUBLE, team_share(file->team, count), values);
    h5_check(file, H5DSattach_scale(dataset, scale, 0));
    H5Dclose(dataset);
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
        write_coordinate(file, group, axis, panels.count, values, scale);
    }
}

// `across` are the scales of a frame of the whole flow, x2 and x1, and then that of the probes; or
// else a surface's points.
static void create_series(H5File *file, Skeleton *skeleton, int surface, const hid_t *across) {
    const hid_t frames = skeleton->frames.scale;
    for (int n = 0; n < series_count(skeleton->grid); n++) {
        const Series series = series_number(skeleton->grid, n);
        if (series.surface != surface) continue;
        const hid_t scales[][3] = {
            [ON_GRID] = {frames, across[0], across[1]},
            [ON_WALL] = {frames, across[1]},
            [ON_SURFACE] = {frames, across[0]},
            [IN_HISTORY] = {(surface < 0 ? skeleton->history : skeleton->copies[surface]).scale},
            [AT_PROBES] = {series.extent == AT_PROBES
                               ? skeleton->copies[surface_count(skeleton->grid)].scale
                               : 0,
                           across[2]}};
        for (int s = 0; s < skeleton->statistics; s++)
            skeleton->series[n * STATISTIC_COUNT + s] =
                series_create(file, series_path(skeleton->grid, &series, s).text, &series, s,
                              scales[series.extent]);
    }
}

static void create_surface(H5File *file, Skeleton *skeleton, int surface) {
    const Range panels = skeleton->grid.surfaces->surface[surface].panels;
    const hid_t group = create_group(file, surface_group(skeleton->grid, surface).text);
    const hid_t points = scale_of_numbers(file, group, "point", (Range){0, panels.count});
    write_points(file, group, skeleton->grid, panels, points);
    time_scale_create(file, group, "history_time", &skeleton->copies[surface]);
    create_series(file, skeleton, surface, (hid_t[]){points, points, points});
    H5Dclose(points);
    H5Gclose(group);
}

// Returns their scale.
static hid_t create_probes(H5File *file, Skeleton *skeleton) {
    const Probes *probes = skeleton->grid.probes;
    const int64_t first = team_share(file->team, probes->count).first;
    const hid_t group = create_group(file, "probes");
    const hid_t scale = scale_of_numbers(file, group, "probe", (Range){0, probes->count});
    write_coordinate(file, group, 0, probes->count, probes->x1 + first, scale);
    write_coordinate(file, group, 1, probes->count, probes->x2 + first, scale);
    time_scale_create(file, group, "time", &skeleton->copies[surface_count(skeleton->grid)]);
    H5Gclose(group);
    return scale;
}

// The group has coordinates of its own, so that it opens by itself.
static void create_averages(H5File *file, Skeleton *skeleton) {
    const hid_t group = create_group(file, "mean");
    const hid_t scales[2] = {scale_of_axis(file, group, "x2", skeleton->grid.x2),
                             scale_of_axis(file, group, "x1", skeleton->grid.x1)};
    h5_set_number(file, group, "until", H5T_NATIVE_DOUBLE, &(double){NAN});
    for (int a = 0; a < AVERAGE_COUNT; a++)
        for (int s = 0; s < skeleton->statistics; s++)
            skeleton->averages[a][s] =
                table_create(file, average_path(a, s).text, &AVERAGES[a], s, scales);
    H5Dclose(scales[0]);
    H5Dclose(scales[1]);
    H5Gclose(group);
}

void skeleton_create(H5File *file, Skeleton *skeleton) {
    const OutputGrid grid = skeleton->grid;
    const hid_t history = create_group(file, "history");
    time_scale_create(file, file->id, "time", &skeleton->frames);
    time_scale_create(file, history, "time", &skeleton->history);
    H5Gclose(history);
    const hid_t x1 = scale_of_axis(file, file->id, "x1", grid.x1),
                x2 = scale_of_axis(file, file->id, "x2", grid.x2);
    const hid_t probes = grid.probes ? create_probes(file, skeleton) : H5I_INVALID_HID;
    create_series(file, skeleton, -1, (hid_t[]){x2, x1, probes});
    if (grid.probes) H5Dclose(probes);
    if (grid.has_averages) create_averages(file, skeleton);
    H5Dclose(x1);
    H5Dclose(x2);
    if (grid.surfaces && grid.surfaces->body_count > 0) H5Gclose(create_group(file, "bodies"));
    for (int s = 0; s < surface_count(grid); s++)
        create_surface(file, skeleton, s);
}

void skeleton_commit(H5File *file, Skeleton *skeleton) {
    for (int s = 0; s < time_copy_count(skeleton->grid); s++) {
        skeleton->copies[s].times = skeleton->history.times;
        skeleton->copies[s].added = skeleton->history.added;
        time_scale_commit(file, &skeleton->copies[s]);
    }
    time_scale_commit(file, &skeleton->frames);
    time_scale_commit(file, &skeleton->history);
}

void skeleton_close(H5File *file, Skeleton *skeleton) {
    for (int n = 0; n < series_count(skeleton->grid); n++) {
        const Series series = series_number(skeleton->grid, n);
        for (int s = 0; s < skeleton->statistics; s++)
            series_close(
                file, skeleton->series[n * STATISTIC_COUNT + s],
                (series_is_in_frames(&series) ? skeleton->frames : skeleton->history).committed);
    }
    H5Dclose(skeleton->frames.scale);
    H5Dclose(skeleton->history.scale);
    for (int s = 0; s < time_copy_count(skeleton->grid); s++)
        H5Dclose(skeleton->copies[s].scale);
    for (int a = 0; skeleton->grid.has_averages && a < AVERAGE_COUNT; a++)
        for (int s = 0; s < skeleton->statistics; s++)
            H5Dclose(skeleton->averages[a][s]);
}
