// What a result holds, described once, and how it lies in memory.
#pragma once

#include <stddef.h>

#include "diagnostics/averages.h"

typedef struct {
    const char *name, *meaning;
} Description;

// Where a run samples the flow. It borrows the surfaces and the probes, which are NULL if there are
// none.
typedef struct {
    Axis x1, x2;
    const Surfaces *surfaces;
    double side; // of the domain
    const Probes *probes;
    bool has_averages;
} OutputGrid;

static inline int surface_count(OutputGrid grid) {
    return grid.surfaces ? grid.surfaces->count : 0;
}

static inline int64_t probe_count(OutputGrid grid) {
    return grid.probes ? grid.probes->count : 0;
}

// A frame is one array: these fields, one after another, and then θ and the pressure on all the
// panels. The fields before θ cover the whole grid.
enum { FIELD_U1, FIELD_U2, FIELD_OMEGA, FIELD_THETA, FIELD_COUNT };
extern const Description FIELDS[FIELD_COUNT];

int64_t frame_length(OutputGrid grid);
Frame frame_in(double *values, OutputGrid grid);

// So is a row of the history: its time, the Totals, any loads, and u1 and then u2 of any probes.
enum { TOTAL_COUNT = sizeof(Totals) / sizeof(double), FIRST_LOAD = 1 + TOTAL_COUNT };

static inline int64_t first_probe(OutputGrid grid) {
    return FIRST_LOAD + (grid.surfaces ? LOAD_VALUES * (1 + grid.surfaces->count) : 0);
}

static inline int64_t row_length(OutputGrid grid) {
    return first_probe(grid) + 2 * probe_count(grid);
}

// And so are the averages over time, each of which covers the grid.
extern const Description AVERAGES[AVERAGE_COUNT];

static inline int64_t averages_length(OutputGrid grid) {
    return grid.has_averages ? AVERAGE_COUNT * grid.x1.count * grid.x2.count : 0;
}

typedef struct {
    char text[64];
} Name;

// What a dataset that grows in time has at each time. The first three belong to frames.
typedef enum { ON_GRID, ON_WALL, ON_SURFACE, IN_HISTORY, AT_PROBES } Extent;

typedef struct {
    Description quantity;
    Extent extent;
    int surface;    // whose group holds it; -1 for none
    int64_t offset; // in a frame or a row
} Series;

static inline bool series_is_in_frames(const Series *series) {
    return series->extent < IN_HISTORY;
}

int series_count(OutputGrid grid);
Series series_number(OutputGrid grid, int number);

// The group of a surface, such as /bodies/0.
Name surface_group(OutputGrid grid, int surface);

// With two or more replicas, each quantity has a twin that holds its standard error.
enum { MEAN, STANDARD_ERROR, STATISTIC_COUNT };

Name series_path(OutputGrid grid, const Series *series, int statistic);

Name average_path(int average, int statistic);

// The path of a member of a group.
Name name_in(const char *group, const char *member);

// A result stores the first few PARTICLE_COLUMNS: x1, x2 and circulation.
enum { STORED_COLUMNS = 3 };

// The path of one of the datasets that hold a frame's particles.
Name particles_name(int64_t frame, const char *column);
