#include "store/file_layout.h"

#include <hdf5_hl.h>

static hid_t create_group(H5File *file, const char *path) {
    return h5_check(file, H5Gcreate2(file->id, path, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT));
}

// `values` are those of this rank's share.
static void write_coordinate(H5File *file, hid_t group, int axis, int64_t count,
                             const double *values, hid_t scale) {
    const hid_t dataset =
        h5_create_array(file, group, axis == 0 ? "x1" : "x2", H5T_NATIVE_DOUBLE, count);
    h5_write_part(file, dataset, H5T_NATIVE_DOUBLE, comm_local_range(file->comm, count), values);
    h5_check(file, H5DSattach_scale(dataset, scale, 0));
    H5Dclose(dataset);
}

// The middles of its panels.
static void write_points(H5File *file, hid_t group, OutputGrid grid, Range panels, hid_t scale) {
    const Range mine = comm_local_range(file->comm, panels.count);
    for (int axis = 0; axis < 2; axis++) {
        double values[MAX_PANELS];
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
static void create_series(H5File *file, FileLayout *layout, int surface, const hid_t *across) {
    const hid_t frames = layout->frames.scale;
    for (int n = 0; n < series_count(layout->grid); n++) {
        const Series series = series_number(layout->grid, n);
        if (series.surface != surface) continue;
        const hid_t scales[][3] = {
            [ON_GRID] = {frames, across[0], across[1]},
            [ON_WALL] = {frames, across[1]},
            [ON_SURFACE] = {frames, across[0]},
            [IN_HISTORY] = {(surface < 0 ? layout->history : layout->copies[surface]).scale},
            [AT_PROBES] = {
                series.extent == AT_PROBES ? layout->copies[surface_count(layout->grid)].scale : 0,
                across[2]}};
        for (int s = 0; s < layout->statistics; s++)
            layout->series[n * STATISTIC_COUNT + s] =
                series_create(file, series_path(layout->grid, &series, s).text, &series, s,
                              scales[series.extent]);
    }
}

static void create_surface(H5File *file, FileLayout *layout, int surface) {
    const Range panels = layout->grid.surfaces->surface[surface].panels;
    const hid_t group = create_group(file, surface_group(layout->grid, surface).text);
    const hid_t points = scale_of_numbers(file, group, "point", (Range){0, panels.count});
    write_points(file, group, layout->grid, panels, points);
    time_scale_create(file, group, "history_time", &layout->copies[surface]);
    create_series(file, layout, surface, (hid_t[]){points, points, points});
    H5Dclose(points);
    H5Gclose(group);
}

// Returns their scale.
static hid_t create_probes(H5File *file, FileLayout *layout) {
    const Probes *probes = layout->grid.probes;
    const int64_t first = comm_local_range(file->comm, probes->count).first;
    const hid_t group = create_group(file, "probes");
    const hid_t scale = scale_of_numbers(file, group, "probe", (Range){0, probes->count});
    write_coordinate(file, group, 0, probes->count, probes->x1 + first, scale);
    write_coordinate(file, group, 1, probes->count, probes->x2 + first, scale);
    time_scale_create(file, group, "time", &layout->copies[surface_count(layout->grid)]);
    H5Gclose(group);
    return scale;
}

// The group has coordinates of its own, so that it opens by itself.
static void create_averages(H5File *file, FileLayout *layout) {
    const hid_t group = create_group(file, "mean");
    const hid_t scales[2] = {scale_of_axis(file, group, "x2", layout->grid.x2),
                             scale_of_axis(file, group, "x1", layout->grid.x1)};
    h5_set_number(file, group, "until", H5T_NATIVE_DOUBLE, &(double){NAN});
    for (int a = 0; a < AVERAGE_COUNT; a++)
        for (int s = 0; s < layout->statistics; s++)
            layout->averages[a][s] =
                table_create(file, average_path(a, s).text, &AVERAGES[a], s, scales);
    H5Dclose(scales[0]);
    H5Dclose(scales[1]);
    H5Gclose(group);
}

void file_layout_create(H5File *file, FileLayout *layout) {
    const OutputGrid grid = layout->grid;
    const hid_t history = create_group(file, "history");
    time_scale_create(file, file->id, "time", &layout->frames);
    time_scale_create(file, history, "time", &layout->history);
    H5Gclose(history);
    const hid_t x1 = scale_of_axis(file, file->id, "x1", grid.x1),
                x2 = scale_of_axis(file, file->id, "x2", grid.x2);
    const hid_t probes = grid.probes ? create_probes(file, layout) : H5I_INVALID_HID;
    create_series(file, layout, -1, (hid_t[]){x2, x1, probes});
    if (grid.probes) H5Dclose(probes);
    if (grid.has_averages) create_averages(file, layout);
    H5Dclose(x1);
    H5Dclose(x2);
    if (grid.surfaces && grid.surfaces->body_count > 0) H5Gclose(create_group(file, "bodies"));
    for (int s = 0; s < surface_count(grid); s++)
        create_surface(file, layout, s);
}

void file_layout_commit(H5File *file, FileLayout *layout) {
    for (int s = 0; s < time_copy_count(layout->grid); s++) {
        layout->copies[s].times = layout->history.times;
        layout->copies[s].added = layout->history.added;
        time_scale_commit(file, &layout->copies[s]);
    }
    time_scale_commit(file, &layout->frames);
    time_scale_commit(file, &layout->history);
}

void file_layout_close(H5File *file, FileLayout *layout) {
    for (int n = 0; n < series_count(layout->grid); n++) {
        const Series series = series_number(layout->grid, n);
        for (int s = 0; s < layout->statistics; s++)
            series_close(
                file, layout->series[n * STATISTIC_COUNT + s],
                (series_is_in_frames(&series) ? layout->frames : layout->history).committed);
    }
    H5Dclose(layout->frames.scale);
    H5Dclose(layout->history.scale);
    for (int s = 0; s < time_copy_count(layout->grid); s++)
        H5Dclose(layout->copies[s].scale);
    for (int a = 0; layout->grid.has_averages && a < AVERAGE_COUNT; a++)
        for (int s = 0; s < layout->statistics; s++)
            H5Dclose(layout->averages[a][s]);
}
