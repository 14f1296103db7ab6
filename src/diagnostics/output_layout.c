#include "diagnostics/output_layout.h"

#include <string.h>

const Output *record_find(const RecordLayout *record, Placement placement, const char *name) {
    for (const Output *output = record->outputs; output < record->outputs + record->count; output++)
        if (output->placement == placement && strcmp(output->name, name) == 0) return output;
    return NULL;
}

// An output with no values is left out.
static void append(RecordLayout *record, Output output) {
    if (output.count == 0) return;
    output.offset = record->length;
    record->outputs[record->count++] = output;
    record->length += output.count;
}

static bool is_stored(const Quantity *quantity, const Flow *flow, const char *const *requested) {
    if (quantity->applies && !quantity->applies(flow)) return false;
    for (; requested && *requested; requested++)
        if (strcmp(*requested, quantity->name) == 0) return true;
    return !(quantity->flags & ON_REQUEST);
}

static void append_covariances(RecordLayout *averages) {
    const Registry registry = registry_tables();
    for (int c = 0; c < registry.covariance_count; c++) {
        const Covariance *covariance = &registry.covariances[c];
        const Output *first = record_find(averages, TIME_MEAN, covariance->fields[0]),
                     *second = record_find(averages, TIME_MEAN, covariance->fields[1]);
        if (!first || !second) continue;
        append(averages, (Output){covariance->name, covariance->long_name, TIME_COVARIANCE,
                                  .count = first->count,
                                  .factors = {(int)(first - averages->outputs),
                                              (int)(second - averages->outputs)}});
    }
}

static void append_interval_means(RecordLayout *row, Placement placement) {
    const Registry registry = registry_tables();
    for (int m = 0; m < registry.interval_mean_count; m++) {
        const IntervalMean *mean = &registry.interval_means[m];
        const Output *quantity = record_find(row, placement, mean->quantity);
        if (!quantity) continue;
        append(row,
               (Output){mean->name, mean->long_name, placement, .count = quantity->count,
                        .factors = {(int)(quantity - row->outputs)}, .is_interval_mean = true});
    }
}

void output_layout_complete(OutputLayout *layout, const Flow *flow, const char *const *requested) {
    layout->surfaces = flow->surfaces;
    layout->side = domain_side(&flow->domain);
    layout->frame = layout->row = layout->averages = (RecordLayout){0};

    // Each placement takes the quantities of one location that have its flags.
    const struct {
        RecordLayout *record;
        Placement placement;
        Location location;
        unsigned flags;
        int64_t count;
    } rules[] = {{&layout->frame, ON_GRID, FIELD, 0, grid_point_count(layout)},
                 {&layout->frame, ON_WALL, WALL_PROFILE, 0, layout->x1.count},
                 {&layout->frame, ON_PANELS, PANEL_VALUES, 0, panel_count(layout)},
                 {&layout->row, IN_HISTORY, HISTORY_VALUE, 0, 1},
                 {&layout->row, PER_SURFACE, SURFACE_VALUES, 0, surface_count(layout)},
                 {&layout->row, AT_PROBES, FIELD, PROBED, probe_count(layout)},
                 {&layout->averages, TIME_MEAN, FIELD, AVERAGED,
                  layout->has_averages ? grid_point_count(layout) : 0}};
    const Registry registry = registry_tables();
    append(&layout->row, (Output){"time", "time", ROW_TIME, .count = 1});
    for (int r = 0; r < COUNT_OF(rules); r++)
        for (int q = 0; q < registry.quantity_count; q++) {
            const Quantity *quantity = &registry.quantities[q];
            if (quantity->location == rules[r].location &&
                (quantity->flags & rules[r].flags) == rules[r].flags &&
                is_stored(quantity, flow, requested))
                append(rules[r].record, (Output){quantity->name, quantity->long_name,
                                                 rules[r].placement, .count = rules[r].count});
        }
    append_covariances(&layout->averages);
    append_interval_means(&layout->row, IN_HISTORY);
    append_interval_means(&layout->row, PER_SURFACE);
}
