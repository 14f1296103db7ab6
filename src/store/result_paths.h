// The paths of the groups and datasets in a result file. Nothing here is collective.
#pragma once

#include "diagnostics/output_layout.h"
#include "store/statistics.h"

typedef struct {
    char text[128];
} Name;

enum { WHOLE_FLOW = -1 };

// Says whether the output has a dataset in the group of each surface.
static inline bool output_is_by_surface(const Output *output) {
    return output->placement == ON_PANELS || output->placement == PER_SURFACE;
}

// Returns the group of a surface, such as /bodies/0.
Name surface_group(const OutputLayout *layout, int surface);

// `surface` is WHOLE_FLOW unless the output is stored by surface.
Name output_path(const OutputLayout *layout, const Output *output, int surface,
                 Statistic statistic);

// Returns the part of a record that the dataset at output_path() holds.
Range output_values(const OutputLayout *layout, const Output *output, int surface);

Name member_path(const char *group, const char *member);

// A result stores the first PARTICLE_COLUMNS: x1, x2 and circulation.
enum { STORED_COLUMNS = 3 };

// Returns the path of one column of a frame's particles.
Name particles_path(int64_t frame, const char *column);
