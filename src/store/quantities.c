#include "store/quantities.h"

#include <inttypes.h>
#include <stdio.h>

const Description FIELDS[FIELD_COUNT] = {
    [FIELD_U1] = {"u1", "velocity along x1"},
    [FIELD_U2] = {"u2", "velocity along x2"},
    [FIELD_OMEGA] = {"omega", "vorticity"},
    [FIELD_THETA] = {"theta", "vorticity on the wall"},
};

const Description AVERAGES[AVERAGE_COUNT] = {
    [MEAN_U1] = {"u1", "time average of the velocity along x1"},
    [MEAN_U2] = {"u2", "time average of the velocity along x2"},
    [MEAN_OMEGA] = {"omega", "time average of the vorticity"},
    [STRESS_11] = {"u1u1", "Reynolds stress: variance of u1 in time"},
    [STRESS_12] = {"u1u2", "Reynolds stress: covariance of u1 and u2 in time"},
    [STRESS_22] = {"u2u2", "Reynolds stress: variance of u2 in time"},
};

#define TOTAL(name, meaning) [offsetof(Totals, name) / sizeof(double)] = {#name, meaning}

static const Description TOTALS[] = {
    TOTAL(energy, "kinetic energy"),         TOTAL(enstrophy, "enstrophy"),
    TOTAL(circulation, "total circulation"), TOTAL(slip, "root mean square slip on the wall"),
    TOTAL(drag, "drag on the wall"),         TOTAL(particles, "number of particles"),
};

_Static_assert(COUNT_OF(TOTALS) == TOTAL_COUNT, "describe each total");

static const Description LOADS[LOAD_VALUES] = {{"force_1", "force along x1"},
                                               {"force_2", "force along x2"},
                                               {"torque", "anticlockwise torque about the origin"}};
static const Description ALONG_SURFACE[] = {{"theta", "vorticity on the surface"},
                                            {"pressure", "pressure on the surface"}};

enum { OF_SURFACE = COUNT_OF(ALONG_SURFACE) + LOAD_VALUES, OF_WHOLE = FIELD_COUNT + TOTAL_COUNT };

// The surfaces' values count as two more fields.
static int64_t field_start(OutputGrid grid, int field) {
    const int64_t panels = grid.surfaces ? grid.surfaces->panels.count : 0;
    return min(field, FIELD_THETA) * grid.x1.count * grid.x2.count +
           (field < FIELD_COUNT ? 0 : grid.x1.count + (field - FIELD_COUNT) * panels);
}

int64_t frame_length(OutputGrid grid) {
    return field_start(grid, FIELD_COUNT + COUNT_OF(ALONG_SURFACE));
}

Frame frame_in(double *values, OutputGrid grid) {
    return (Frame){
        values + field_start(grid, FIELD_U1),    values + field_start(grid, FIELD_U2),
        values + field_start(grid, FIELD_OMEGA), values + field_start(grid, FIELD_THETA),
        values + field_start(grid, FIELD_COUNT), values + field_start(grid, FIELD_COUNT + 1)};
}

static int series_before_probes(OutputGrid grid) {
    return OF_WHOLE + (grid.surfaces ? LOAD_VALUES + OF_SURFACE * grid.surfaces->count : 0);
}

int series_count(OutputGrid grid) {
    return series_before_probes(grid) + (grid.probes ? 2 : 0);
}

Series series_number(OutputGrid grid, int number) {
    const int component = number - series_before_probes(grid);
    if (component >= 0)
        return (Series){FIELDS[FIELD_U1 + component], AT_PROBES, -1,
                        first_probe(grid) + component * probe_count(grid)};
    if (number < FIELD_COUNT)
        return (Series){FIELDS[number], number == FIELD_THETA ? ON_WALL : ON_GRID, -1,
                        field_start(grid, number)};
    if (number < OF_WHOLE + LOAD_VALUES)
        return (Series){number < OF_WHOLE ? TOTALS[number - FIELD_COUNT] : LOADS[number - OF_WHOLE],
                        IN_HISTORY, -1, 1 + number - FIELD_COUNT};
    const int surface = (number - OF_WHOLE - LOAD_VALUES) / OF_SURFACE,
              own = (number - OF_WHOLE - LOAD_VALUES) % OF_SURFACE;
    if (own < LOAD_VALUES)
        return (Series){LOADS[own], IN_HISTORY, surface,
                        FIRST_LOAD + LOAD_VALUES * (1 + surface) + own};
    return (Series){ALONG_SURFACE[own - LOAD_VALUES], ON_SURFACE, surface,
                    field_start(grid, FIELD_COUNT + own - LOAD_VALUES) +
                        grid.surfaces->surface[surface].panels.first};
}

Name surface_group(OutputGrid grid, int surface) {
    const SurfaceRole role = grid.surfaces->surface[surface].role;
    Name name;
    snprintf(name.text, sizeof name.text,
             role == SURFACE_BODY        ? "/bodies/%d"
             : role == SURFACE_ENCLOSURE ? "/enclosure"
                                         : "/second_wall",
             surface);
    return name;
}

static Name statistic_path(const char *group, const Description *quantity, int statistic) {
    Name name;
    snprintf(name.text, sizeof name.text, "%.24s/%.24s%s", group, quantity->name,
             statistic == STANDARD_ERROR ? "_stderr" : "");
    return name;
}

Name average_path(int average, int statistic) {
    return statistic_path("/mean", &AVERAGES[average], statistic);
}

Name series_path(OutputGrid grid, const Series *series, int statistic) {
    const Name group = series->surface >= 0           ? surface_group(grid, series->surface)
                       : series->extent == IN_HISTORY ? (Name){"/history"}
                       : series->extent == AT_PROBES  ? (Name){"/probes"}
                                                      : (Name){""};
    return statistic_path(group.text, &series->quantity, statistic);
}

Name name_in(const char *group, const char *member) {
    Name name;
    snprintf(name.text, sizeof name.text, "%.30s/%.30s", group, member);
    return name;
}

Name particles_name(int64_t frame, const char *column) {
    Name name;
    snprintf(name.text, sizeof name.text, "/particles/%06" PRId64 "/%s", frame, column);
    return name;
}
