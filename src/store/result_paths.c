#include "store/result_paths.h"

#include <inttypes.h>
#include <stdio.h>

Name surface_group(const OutputLayout *layout, int surface) {
    const SurfaceRole role = layout->surfaces->surface[surface].role;
    Name name;
    snprintf(name.text, sizeof name.text,
             role == SURFACE_BODY        ? "/bodies/%d"
             : role == SURFACE_ENCLOSURE ? "/enclosure"
                                         : "/second_wall",
             surface);
    return name;
}

Name output_path(const OutputLayout *layout, const Output *output, int surface,
                 Statistic statistic) {
    static const char *const GROUPS[] = {[ON_GRID] = "",
                                         [ON_WALL] = "",
                                         [ROW_TIME] = "/history",
                                         [IN_HISTORY] = "/history",
                                         [AT_PROBES] = "/probes",
                                         [TIME_MEAN] = "/mean",
                                         [TIME_COVARIANCE] = "/mean"};
    static const char *const SUFFIXES[STATISTIC_COUNT] = {
        [STANDARD_ERROR] = "_stderr", [STANDARD_DEVIATION] = "_std"};
    char batch[16] = "";
    if (statistic >= BATCH_MEAN)
        snprintf(batch, sizeof batch, "/batches/%d", (int)(statistic - BATCH_MEAN) % SOBOL_BATCHES);
    Name name;
    snprintf(name.text, sizeof name.text, "%s%.30s/%.70s%s", batch,
             output_is_by_surface(output) ? surface_group(layout, surface).text
                                          : GROUPS[output->placement],
             output->name, SUFFIXES[statistic] ? SUFFIXES[statistic] : "");
    return name;
}

Range output_values(const OutputLayout *layout, const Output *output, int surface) {
    if (output->placement == PER_SURFACE) return (Range){output->offset + surface, 1};
    if (output->placement != ON_PANELS) return (Range){output->offset, output->count};
    const Range panels = layout->surfaces->surface[surface].panels;
    return (Range){output->offset + panels.first, panels.count};
}

Name member_path(const char *group, const char *member) {
    Name name;
    snprintf(name.text, sizeof name.text, "%.40s/%.70s", group, member);
    return name;
}

Name particles_path(int64_t frame, const char *column) {
    Name name;
    snprintf(name.text, sizeof name.text, "/particles/%06" PRId64 "/%s", frame, column);
    return name;
}
