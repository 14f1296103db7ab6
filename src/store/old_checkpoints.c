#include "store/old_checkpoints.h"

#include <stdio.h>

static void add_view(Archive *archive, const char *group, const char *member, ArchiveView view) {
    snprintf(view.name, sizeof view.name, "%s%s", group, member);
    archive_add_view(archive, &view);
}

// Names the real at `offset` in `source`.
static void add_scalar(Archive *archive, const char *group, const char *member, const char *source,
                       int64_t offset) {
    add_view(archive, group, member, (ArchiveView){"", source, ITEM_REAL, 1, offset, {1, 1}});
}

// The accuracy warnings were the time of each, and then the value of each.
static void add_warnings(Archive *archive, const char *group, const char *source, int64_t offset) {
    static const char *const KINDS[] = {"seeding", "velocity", "step",     "blob",
                                        "noise",   "energy",   "unstable", "off_grid"};
    for (int kind = 0; kind < COUNT_OF(KINDS); kind++) {
        char name[ARCHIVE_NAME_BYTES / 2];
        snprintf(name, sizeof name, "%s%s/", group, KINDS[kind]);
        add_scalar(archive, name, "time", source, offset + kind);
        add_scalar(archive, name, "value", source, offset + COUNT_OF(KINDS) + kind);
    }
}

static void add_monitor(Archive *archive) {
    static const char *const MEMBERS[] = {"monitor/steps",
                                          "step_control/extra_substeps",
                                          "monitor/rotation",
                                          "monitor/refined_at",
                                          "monitor/watches_grid",
                                          "monitor/budget/time",
                                          "monitor/budget/energy",
                                          "monitor/budget/enstrophy",
                                          "monitor/budget/wall_work",
                                          "monitor/budget/imbalance",
                                          "monitor/budget/dissipation",
                                          "monitor/budget/peak_energy"};
    for (int m = 0; m < COUNT_OF(MEMBERS); m++)
        add_scalar(archive, "", MEMBERS[m], "record/monitor", m);
    add_warnings(archive, "monitor/warnings/", "record/monitor", COUNT_OF(MEMBERS));
}

// Each panel had four values, and an unused set followed the last panel's.
static void add_panel_history(Archive *archive, int64_t length) {
    static const char *const MEMBERS[] = {"speed", "rise_mean", "rise_double_mean", "excess"};
    const int64_t stride = COUNT_OF(MEMBERS);
    for (int m = 0; m < stride; m++)
        add_view(
            archive, "surfaces/", MEMBERS[m],
            (ArchiveView){"", "surfaces/memory", ITEM_REAL, length / stride - 1, m, {1, stride}});
}

// The far wake was its count, its deficit, and three arrays with room for 255 vortices.
static void add_far_wake(Archive *archive) {
    static const char *const ARRAYS[] = {"x1", "x2", "circulation"};
    enum { CAPACITY = 255 };
    int64_t count = 0;
    add_scalar(archive, "far_wake/", "count", "wake", 0);
    add_scalar(archive, "far_wake/", "deficit", "wake", 1);
    if (comm_check_error(archive->comm) == OK) archive_integer(archive, "far_wake/count", &count);
    for (int a = 0; a < COUNT_OF(ARRAYS); a++)
        add_view(archive, "far_wake/", ARRAYS[a],
                 (ArchiveView){"", "wake", ITEM_REAL, count, 2 + a * CAPACITY, {1, 1}});
}

void old_checkpoint_add_views(Archive *archive, int format) {
    const int64_t theta = archive_length(archive, "theta"),
                  panel_values = archive_length(archive, "surfaces/memory");
    const bool has_monitor = archive_length(archive, "record/monitor") > 0,
               has_ensemble_warnings = archive_length(archive, "pool/doubts") > 0,
               has_wake = archive_length(archive, "wake") > 0;
    // Format 1 has no θ beyond the flat wall's panels, which therefore reads as 0.
    if (format == 1 && theta >= 0)
        add_view(archive, "", "theta", (ArchiveView){"", "theta", ITEM_REAL, theta + 1, 0, {1, 1}});
    if (has_monitor) add_monitor(archive);
    if (has_ensemble_warnings) add_warnings(archive, "warnings/", "pool/doubts", 0);
    if (panel_values > 0) add_panel_history(archive, panel_values);
    if (has_wake) add_far_wake(archive);
}
