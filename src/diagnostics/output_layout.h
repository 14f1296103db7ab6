// The memory layout of what a run records, as it follows from the registry of diagnostics.
//
// There are three kinds of record: a frame, a row of the history, and the time averages. Each is
// one array of reals in which its outputs lie one after another. Nothing here is collective.
#pragma once

#include "diagnostics/registry.h"

// An axis has `count` evenly spaced points, ends included. A single point lies at `min`.
typedef struct {
    double min, max;
    int64_t count;
} Axis;

static inline double axis_point(Axis axis, int64_t i) {
    if (i == 0) return axis.min;
    const double fraction = (double)i / (double)(axis.count - 1);
    return i == axis.count - 1 ? axis.max : axis.min + (axis.max - axis.min) * fraction;
}

enum { MAX_PROBES = 1000 };

typedef struct {
    int64_t count;
    double x1[MAX_PROBES], x2[MAX_PROBES];
} Probes;

// Says where an output is sampled. Values on the grid are ordered by (x2, x1), with x1 fastest.
typedef enum {
    // In a frame:
    ON_GRID,
    ON_WALL, // at the grid's x1
    ON_PANELS,
    // In a row of the history, which begins with its time:
    ROW_TIME,
    IN_HISTORY,
    PER_SURFACE,
    AT_PROBES,
    // In the time averages, on the grid, with all the means before the covariances:
    TIME_MEAN,
    TIME_COVARIANCE
} Placement;

// One quantity's place in a record.
typedef struct {
    const char *name, *long_name;
    Placement placement;
    int64_t offset, count;
    // Indices among the record's outputs: of a covariance's two means, or of the one quantity of an
    // interval mean.
    int factors[2];
    bool is_interval_mean;
} Output;

typedef struct {
    Output outputs[MAX_OUTPUTS];
    int count;
    int64_t length; // the number of values in one record
} RecordLayout;

// Returns NULL if the record has no such output.
const Output *record_find(const RecordLayout *record, Placement placement, const char *name);

// Borrows the surfaces and the probes, which are NULL if there are none.
typedef struct {
    Axis x1, x2;
    const Probes *probes;
    bool has_averages;
    // output_layout_complete() sets the rest.
    const Surfaces *surfaces;
    double side; // domain_side()
    RecordLayout frame, row, averages;
} OutputLayout;

// Lays out the quantities that apply to a resolved flow. `requested` lists the names of those with
// the flag ON_REQUEST that are wanted, and ends with NULL. It may itself be NULL.
void output_layout_complete(OutputLayout *layout, const Flow *flow, const char *const *requested);

static inline int64_t grid_point_count(const OutputLayout *layout) {
    return layout->x1.count * layout->x2.count;
}

static inline int surface_count(const OutputLayout *layout) {
    return layout->surfaces ? layout->surfaces->count : 0;
}

static inline int64_t panel_count(const OutputLayout *layout) {
    return layout->surfaces ? layout->surfaces->panels.count : 0;
}

static inline int64_t probe_count(const OutputLayout *layout) {
    return layout->probes ? layout->probes->count : 0;
}
