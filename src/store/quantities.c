#include "store/quantities.h"

#include <inttypes.h>
#include <stdio.h>

const Quantity FIELDS[FIELD_COUNT] = {
    [FIELD_U1] = {"u1", "velocity along x1"},
    [FIELD_U2] = {"u2", "velocity along x2"},
    [FIELD_OMEGA] = {"omega", "vorticity"},
    [FIELD_THETA] = {"theta", "vorticity on the wall"},
};

#define TOTAL(name, meaning) [offsetof(Totals, name) / sizeof(double)] = {#name, meaning}

static const Quantity TOTALS[] = {
    TOTAL(energy, "kinetic energy"),         TOTAL(enstrophy, "enstrophy"),
    TOTAL(circulation, "total circulation"), TOTAL(slip, "root mean square slip on the wall"),
    TOTAL(drag, "drag on the wall"),         TOTAL(particles, "number of particles"),
};

_Static_assert(COUNT_OF(TOTALS) == TOTAL_COUNT, "describe each total");

static const Quantity LOADS[LOAD_VALUES] = {{"force_1", "force along x1"},
                                            {"force_2", "force along x2"},
                                            {"torque", "anticlockwise torque about the origin"}};
static const Quantity ALONG_SURFACE[] = {{"theta", "vorticity on the surface"},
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

int series_count(OutputGrid grid) {
    return OF_WHOLE + (grid.surfaces ? LOAD_VALUES + OF_SURFACE * grid.surfaces->count : 0);
}

Series series_number(OutputGrid grid, int number) {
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

Name series_path(OutputGrid grid, const Series *series, int statistic) {
    const Name group = series->surface >= 0           ? surface_group(grid, series->surface)
                       : series->extent == IN_HISTORY ? (Name){"/history"}
                                                      : (Name){""};
    Name name;
    snprintf(name.text, sizeof name.text, "%.24s/%.24s%s", group.text, series->quantity.name,
             statistic == STANDARD_ERROR ? "_stderr" : "");
    return name;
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
