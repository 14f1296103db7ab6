#include "store/old_checkpoints.h"

#include <stdio.h>

#include "base/checksum.h"
#include "store/record_archive.h"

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

// A packed record held its members one after another. The list ends with a NULL name.
typedef struct {
    struct {
        const char *name;
        int64_t count;
    } members[16];
} PackedRecord;

static int64_t packed_length(const PackedRecord *record) {
    int64_t length = 0;
    for (int m = 0; record->members[m].name; m++)
        length += record->members[m].count;
    return length;
}

static PackedRecord packed_frame(const OutputLayout *layout) {
    const int64_t points = grid_point_count(layout), panels = panel_count(layout);
    return (PackedRecord){{{"grid/u1", points},
                           {"grid/u2", points},
                           {"grid/omega", points},
                           {"wall/theta", layout->x1.count},
                           {"panels/theta", panels},
                           {"panels/pressure", panels}}};
}

// This is the order of a row after group_loads().
static PackedRecord packed_row(const OutputLayout *layout) {
    const int64_t surfaces = surface_count(layout), total = surfaces > 0,
                  probes = probe_count(layout);
    return (PackedRecord){{{"row/time", 1},
                           {"scalars/energy", 1},
                           {"scalars/enstrophy", 1},
                           {"scalars/circulation", 1},
                           {"scalars/slip", 1},
                           {"scalars/drag", 1},
                           {"scalars/particles", 1},
                           {"scalars/force_1", total},
                           {"scalars/force_2", total},
                           {"scalars/torque", total},
                           {"surfaces/force_1", surfaces},
                           {"surfaces/force_2", surfaces},
                           {"surfaces/torque", surfaces},
                           {"probes/u1", probes},
                           {"probes/u2", probes}}};
}

static PackedRecord packed_averages(const OutputLayout *layout) {
    const int64_t points = grid_point_count(layout);
    return (PackedRecord){{{"mean/u1", points},
                           {"mean/u2", points},
                           {"mean/omega", points},
                           {"covariance/u1u1", points},
                           {"covariance/u1u2", points},
                           {"covariance/u2u2", points}}};
}

// The running sums of the time averages had one such record for each grid point.
static const PackedRecord POINT_SUMS = {{{"latest/u1", 1},
                                         {"latest/u2", 1},
                                         {"latest/omega", 1},
                                         {"sums/u1", 1},
                                         {"sums/u2", 1},
                                         {"sums/omega", 1},
                                         {"sums/u1u1", 1},
                                         {"sums/u1u2", 1},
                                         {"sums/u2u2", 1}}};

static const PackedRecord AVERAGED_SPAN = {{{"samples", 1}, {"latest_time", 1}, {"duration", 1}}};

// Names each member of the consecutive records in `source`, if the file has that array.
static void add_records(Archive *archive, const char *group, const char *source, ItemType type,
                        const PackedRecord *record) {
    const int64_t stored = archive_length(archive, source), length = packed_length(record);
    if (stored < 0) return;
    archive_validate(archive, source, stored % length == 0);
    int64_t offset = 0;
    for (int m = 0; record->members[m].name; m++) {
        const int64_t count = record->members[m].count;
        if (count > 0)
            add_view(
                archive, group, record->members[m].name,
                (ArchiveView){"", source, type, stored / length * count, offset, {count, length}});
        offset += count;
    }
}

// A row had the three loads of one surface after those of another, from its value number 10. This
// transposes them in a copy, so that each load lies together for all the surfaces.
static void group_loads(Archive *archive, const char *source, const OutputLayout *layout,
                        ReorderedArray *reordered) {
    enum { FIRST_LOAD = 10, LOADS = 3 };
    const PackedRecord row = packed_row(layout);
    const int64_t stored = archive_length(archive, source), length = packed_length(&row),
                  surfaces = surface_count(layout);
    if (stored <= 0 || surfaces < 2) return;
    Error *error = &archive->comm->error;
    double *original = allocate(error, stored, sizeof *original),
           *values = allocate(error, stored, sizeof *values);
    if (comm_check_error(archive->comm) == OK && original && values) {
        archive_reals(archive, source, original, stored);
        memcpy(values, original, (size_t)stored * sizeof *values);
        for (int64_t r = 0; r < stored / length; r++)
            for (int64_t i = 0, first = r * length + FIRST_LOAD; i < LOADS * surfaces; i++)
                values[first + i % LOADS * surfaces + i / LOADS] = original[first + i];
        *reordered = (ReorderedArray){
            {"", ITEM_REAL, stored, checksum_of(values, (Range){0, stored})}, values};
        snprintf(reordered->header.name, sizeof reordered->header.name, "%s", source);
    } else {
        free(values);
    }
    free(original);
}

// A file holds either the record of one replica or the statistics of an ensemble.
void old_checkpoint_add_record_views(Archive *archive, const OutputLayout *layout,
                                     ReorderedArray reordered[MAX_REORDERED_ARRAYS]) {
    static const PackedRecord PROGRESS = {{{"frame_count", 1}, {"frame_checksums/packed", 1}}},
                              REPLICAS = {{{"replicas", 1}}};
    const PackedRecord frame = packed_frame(layout), row = packed_row(layout),
                       averages = packed_averages(layout);
    group_loads(archive, "record/history", layout, &reordered[0]);
    if (!reordered[0].values) group_loads(archive, "pool/history_means", layout, &reordered[0]);
    group_loads(archive, "pool/history_squares", layout, &reordered[1]);

    add_records(archive, "", "record/tally", ITEM_INTEGER, &PROGRESS);
    add_records(archive, "history/", "record/history", ITEM_REAL, &row);
    add_records(archive, "frames/", "record/frames", ITEM_REAL, &frame);
    add_records(archive, "time_averages/", "averages/span", ITEM_REAL, &AVERAGED_SPAN);
    add_records(archive, "time_averages/", "averages/sums", ITEM_REAL, &POINT_SUMS);

    add_records(archive, "ensemble/", "pool/replicas", ITEM_INTEGER, &REPLICAS);
    add_records(archive, "ensemble/means/", "pool/frame_means", ITEM_REAL, &frame);
    add_records(archive, "ensemble/means/", "pool/history_means", ITEM_REAL, &row);
    add_records(archive, "ensemble/means/", "pool/average_means", ITEM_REAL, &averages);
    add_records(archive, "ensemble/squares/", "pool/frame_squares", ITEM_REAL, &frame);
    add_records(archive, "ensemble/squares/", "pool/history_squares", ITEM_REAL, &row);
    add_records(archive, "ensemble/squares/", "pool/average_squares", ITEM_REAL, &averages);
}

int64_t old_frame_offset(const OutputLayout *layout, const Output *output) {
    const PackedRecord frame = packed_frame(layout);
    const Name name = output_archive_name(output);
    int64_t offset = 0;
    for (int m = 0; frame.members[m].name; offset += frame.members[m++].count)
        if (strcmp(frame.members[m].name, name.text) == 0) return offset;
    return -1;
}

uint64_t old_frames_checksum(uint64_t checksum, const OutputLayout *layout, double time,
                             const double *frame, const uint64_t *of_particles) {
    checksum = checksum_mix(checksum_mix(checksum) + checksum_of(&time, (Range){0, 1}));
    for (int o = 0; o < layout->frame.count; o++) {
        const Output *output = &layout->frame.outputs[o];
        const int64_t offset = old_frame_offset(layout, output);
        if (offset >= 0)
            checksum += checksum_of(frame + output->offset, (Range){offset, output->count});
    }
    return of_particles ? checksum_mix(checksum) + *of_particles : checksum;
}
