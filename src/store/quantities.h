// What a result holds, described once, and how it lies in memory.
#pragma once

#include <stddef.h>

#include "measure/measure.h"

typedef struct {
    const char *name, *meaning;
    size_t offset; // in a Row, for the history
} Quantity;

// A frame is one array: these fields, one after another. All but θ cover the whole grid.
enum { FIELD_U1, FIELD_U2, FIELD_OMEGA, FIELD_THETA, FIELD_COUNT };
extern const Quantity FIELDS[FIELD_COUNT];

typedef struct {
    Axis x1, x2;
} OutputGrid;

static inline int64_t field_start(OutputGrid grid, int field) {
    return field * grid.x1.count * grid.x2.count;
}

static inline int64_t frame_length(OutputGrid grid) {
    return field_start(grid, FIELD_THETA) + grid.x1.count;
}

static inline Frame frame_in(double *values, OutputGrid grid) {
    return (Frame){values + field_start(grid, FIELD_U1), values + field_start(grid, FIELD_U2),
                   values + field_start(grid, FIELD_OMEGA),
                   values + field_start(grid, FIELD_THETA)};
}

// One row of the history.
typedef struct {
    double time;
    Totals totals;
} Row;

enum { TOTAL_COUNT = 6, ROW_LENGTH = 1 + TOTAL_COUNT };
extern const Quantity TOTALS[TOTAL_COUNT];

// With two or more replicas, each quantity has a twin that holds its standard error.
enum { MEAN, STANDARD_ERROR, STATISTIC_COUNT };

typedef struct {
    char text[48];
} Name;

Name dataset_name(const Quantity *quantity, int statistic);

// A result stores the first few PARTICLE_COLUMNS: x1, x2 and circulation.
enum { STORED_COLUMNS = 3 };

// The path of one of the datasets that hold a frame's particles.
Name particles_name(int64_t frame, const char *column);
