#include "store/file_layout.h"

#include <hdf5_hl.h>

static hid_t create_group(H5File *file, const char *path) {
    return h5_check(file, H5Gcreate2(file->id, path, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT));
}

// `values` holds this rank's block of the coordinate.
static void write_coordinate(H5File *file, hid_t group, int axis, int64_t count,
                             const double *values, hid_t scale) {
    const hid_t dataset =
        h5_create_array(file, group, axis == 0 ? "x1" : "x2", H5T_NATIVE_DOUBLE, count);
    h5_write_part(file, dataset, H5T_NATIVE_DOUBLE, comm_local_range(file->comm, count), values);
    h5_check(file, H5DSattach_scale(dataset, scale, 0));
    H5Dclose(dataset);
}

// Writes the midpoints of a surface's panels.
static void write_points(H5File *file, hid_t group, const OutputLayout *layout, Range panels,
                         hid_t scale) {
    const Range block = comm_local_range(file->comm, panels.count);
    double values[MAX_PANELS];
    values[0] = 0; // GCC 15 warns otherwise, since the block may be empty.
    for (int axis = 0; axis < 2; axis++) {
        for (int64_t i = 0; i < block.count; i++) {
            const Complex point = panel_reported_point(layout->surfaces, layout->side,
                                                       panels.first + block.first + i);
            values[i] = axis == 0 ? creal(point) : cimag(point);
        }
        write_coordinate(file, group, axis, panels.count, values, scale);
    }
}

int record_series_count(const OutputLayout *layout, const RecordLayout *record) {
    int count = 0;
    for (const Output *output = record->outputs; output < record->outputs + record->count; output++)
        count +=
            output_is_by_surface(output) ? surface_count(layout) : output->placement != ROW_TIME;
    return count;
}

// The dimension scales of the datasets of each placement.
typedef struct {
    hid_t of[AT_PROBES + 1][3];
} Scales;

// Creates the series that lie in the group of one surface, or those of WHOLE_FLOW.
static void create_series(H5File *file, FileLayout *datasets, int surface, const Scales *scales) {
    const OutputLayout *layout = datasets->layout;
    const RecordLayout *const records[] = {&layout->frame, &layout->row};
    for (int r = 0; r < COUNT_OF(records); r++)
        for (int o = 0; o < records[r]->count; o++) {
            const Output *output = &records[r]->outputs[o];
            if (output->placement == ROW_TIME ||
                output_is_by_surface(output) != (surface != WHOLE_FLOW))
                continue;
            Series *series = &datasets->series[datasets->series_count++];
            series->is_in_frames = records[r] == &layout->frame;
            series->values = output_values(layout, output, surface);
            for (int s = 0; s < datasets->statistics.count; s++) {
                const Statistic statistic = datasets->statistics.list[s];
                series->datasets[s] =
                    series_create(file, output_path(layout, output, surface, statistic).text,
                                  output, statistic, scales->of[output->placement]);
            }
        }
}

static void create_surface(H5File *file, FileLayout *datasets, int surface) {
    const Range panels = datasets->layout->surfaces->surface[surface].panels;
    const hid_t group = create_group(file, surface_group(datasets->layout, surface).text);
    const hid_t points = scale_of_numbers(file, group, "point", (Range){0, panels.count});
    write_points(file, group, datasets->layout, panels, points);
    time_scale_create(file, group, "history_time", &datasets->copies[surface]);
    create_series(file, datasets, surface,
                  &(Scales){{[ON_PANELS] = {datasets->frames.scale, points},
                             [PER_SURFACE] = {datasets->copies[surface].scale}}});
    H5Dclose(points);
    H5Gclose(group);
}

// Returns the probes' dimension scale, which the caller closes.
static hid_t create_probes(H5File *file, FileLayout *datasets) {
    const Probes *probes = datasets->layout->probes;
    const int64_t first = comm_local_range(file->comm, probes->count).first;
    const hid_t group = create_group(file, "probes");
    const hid_t scale = scale_of_numbers(file, group, "probe", (Range){0, probes->count});
    write_coordinate(file, group, 0, probes->count, probes->x1 + first, scale);
    write_coordinate(file, group, 1, probes->count, probes->x2 + first, scale);
    time_scale_create(file, group, "time", &datasets->copies[surface_count(datasets->layout)]);
    H5Gclose(group);
    return scale;
}

// The group has coordinates of its own, so that xarray can open it alone.
static void create_averages(H5File *file, FileLayout *datasets) {
    const hid_t group = create_group(file, "mean");
    const hid_t scales[2] = {scale_of_axis(file, group, "x2", datasets->layout->x2),
                             scale_of_axis(file, group, "x1", datasets->layout->x1)};
    h5_set_number(file, group, "until", H5T_NATIVE_DOUBLE, &(double){NAN});
    for (int a = 0; a < datasets->layout->averages.count; a++) {
        const Output *output = &datasets->layout->averages.outputs[a];
        for (int s = 0; s < datasets->statistics.count; s++) {
            const Statistic statistic = datasets->statistics.list[s];
            datasets->averages[a][s] = table_create(
                file, output_path(datasets->layout, output, WHOLE_FLOW, statistic).text, output,
                statistic, scales);
        }
    }
    H5Dclose(scales[0]);
    H5Dclose(scales[1]);
    H5Gclose(group);
}

void file_layout_create(H5File *file, FileLayout *datasets) {
    const OutputLayout *layout = datasets->layout;
    const hid_t history = create_group(file, "history");
    time_scale_create(file, file->id, "time", &datasets->frames);
    time_scale_create(file, history, "time", &datasets->history);
    H5Gclose(history);
    const hid_t x1 = scale_of_axis(file, file->id, "x1", layout->x1),
                x2 = scale_of_axis(file, file->id, "x2", layout->x2);
    const hid_t probes = layout->probes ? create_probes(file, datasets) : H5I_INVALID_HID;
    const hid_t probe_times =
        layout->probes ? datasets->copies[surface_count(layout)].scale : H5I_INVALID_HID;
    create_series(file, datasets, WHOLE_FLOW,
                  &(Scales){{[ON_GRID] = {datasets->frames.scale, x2, x1},
                             [ON_WALL] = {datasets->frames.scale, x1},
                             [IN_HISTORY] = {datasets->history.scale},
                             [AT_PROBES] = {probe_times, probes}}});
    if (layout->probes) H5Dclose(probes);
    if (layout->has_averages) create_averages(file, datasets);
    H5Dclose(x1);
    H5Dclose(x2);
    if (layout->surfaces && layout->surfaces->body_count > 0)
        H5Gclose(create_group(file, "bodies"));
    for (int s = 0; s < surface_count(layout); s++)
        create_surface(file, datasets, s);
}

void file_layout_commit(H5File *file, FileLayout *datasets) {
    for (int s = 0; s < time_copy_count(datasets->layout); s++) {
        datasets->copies[s].times = datasets->history.times;
        datasets->copies[s].added = datasets->history.added;
        time_scale_commit(file, &datasets->copies[s]);
    }
    time_scale_commit(file, &datasets->frames);
    time_scale_commit(file, &datasets->history);
}

void file_layout_close(H5File *file, FileLayout *datasets) {
    for (int n = 0; n < datasets->series_count; n++) {
        const Series *series = &datasets->series[n];
        for (int s = 0; s < datasets->statistics.count; s++)
            series_close(file, series->datasets[s],
                         (series->is_in_frames ? datasets->frames : datasets->history).committed);
    }
    H5Dclose(datasets->frames.scale);
    H5Dclose(datasets->history.scale);
    for (int s = 0; s < time_copy_count(datasets->layout); s++)
        H5Dclose(datasets->copies[s].scale);
    for (int a = 0; a < datasets->layout->averages.count; a++)
        for (int s = 0; s < datasets->statistics.count; s++)
            H5Dclose(datasets->averages[a][s]);
}
