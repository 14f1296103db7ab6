#include "diagnostics/diagnostics.h"

#include <string.h>

const Quantity *quantity_find(const Flow *flow, Location location, const char *name) {
    const Registry registry = registry_tables();
    for (int q = 0; q < registry.quantity_count; q++) {
        const Quantity *quantity = &registry.quantities[q];
        if (quantity->location == location && strcmp(quantity->name, name) == 0)
            return !quantity->applies || quantity->applies(flow) ? quantity : NULL;
    }
    return NULL;
}

static int64_t value_count(const Flow *flow, Location location, SamplePoints points) {
    if (location == FIELD || location == WALL_PROFILE) return points.count;
    if (location == HISTORY_VALUE) return 1;
    return location == PANEL_VALUES ? flow->surfaces->panels.count : flow->surfaces->count;
}

// One call of a function of the registry, with all the rows that it fills.
typedef struct {
    int count, unrequested;
    const Quantity *quantities[MAX_OUTPUTS];
    double *values[MAX_OUTPUTS];
    bool is_requested[MAX_OUTPUTS];
} Evaluation;

static Evaluation evaluation_of(const Quantity *wanted, const NamedValues *requests, int count) {
    const Registry registry = registry_tables();
    Evaluation evaluation = {0};
    for (int q = 0; q < registry.quantity_count; q++) {
        const Quantity *quantity = &registry.quantities[q];
        if (quantity->evaluate != wanted->evaluate) continue;
        const int row = evaluation.count++;
        evaluation.quantities[row] = quantity;
        for (int r = 0; r < count; r++)
            if (strcmp(requests[r].name, quantity->name) == 0)
                evaluation.values[row] = requests[r].values, evaluation.is_requested[row] = true;
        evaluation.unrequested += !evaluation.is_requested[row];
    }
    return evaluation;
}

static Status evaluate(Diagnostics *diagnostics, const Solution *solution, SamplePoints points,
                       const Quantity *wanted, Evaluation *evaluation) {
    Comm *comm = solution->context->comm;
    const Flow *flow = solution->context->flow;
    const bool mirrors = wanted->location == FIELD && domain_side(&flow->domain) < 0;
    if (mirrors || evaluation->unrequested > 0) {
        const int64_t count = value_count(flow, wanted->location, points);
        double *spare = buffer_reserve(&comm->error, &diagnostics->arguments,
                                       (evaluation->unrequested + mirrors) * count, sizeof *spare);
        TRY(comm_check_error(comm));
        for (int row = 0; row < evaluation->count; row++)
            if (!evaluation->is_requested[row]) evaluation->values[row] = spare, spare += count;
        for (int64_t i = 0; mirrors && i < count; i++)
            spare[i] = -points.x2[i];
        if (mirrors) points.x2 = spare;
    }
    TRY(wanted->evaluate(diagnostics, solution, points, evaluation->values));
    for (int row = 0; mirrors && row < evaluation->count; row++)
        for (int64_t i = 0; evaluation->quantities[row]->flags & ODD_IN_X2 && i < points.count; i++)
            evaluation->values[row][i] = 0 - evaluation->values[row][i];
    return OK;
}

// Beyond a flat wall that is the only boundary, a field keeps the values of its mirror image.
static void mask_solids(const Flow *flow, SamplePoints points, const NamedValues *requests,
                        int count) {
    const Domain *domain = &flow->domain;
    if (!domain_has_surfaces(domain)) return;
    double in_solid[MAX_OUTPUTS];
    for (int r = 0; r < count; r++)
        in_solid[r] =
            quantity_find(flow, FIELD, requests[r].name)->flags & ZERO_IN_SOLIDS ? 0 : NAN;
    for (int64_t i = 0; i < points.count; i++)
        if (!domain_holds(domain, points.x1[i], domain_side(domain) * points.x2[i]))
            for (int r = 0; r < count; r++)
                requests[r].values[i] = in_solid[r];
}

Status measure(Diagnostics *diagnostics, const Solution *solution, Location location,
               SamplePoints points, const NamedValues *requests, int count) {
    const Flow *flow = solution->context->flow;
    for (int r = 0; r < count; r++)
        if (!quantity_find(flow, location, requests[r].name))
            return fail(&solution->context->comm->error, BAD_INPUT,
                        "this flow has no such quantity as '%s'; give the name of a dataset of its "
                        "result",
                        requests[r].name);
    for (int r = 0; r < count; r++) {
        const Quantity *wanted = quantity_find(flow, location, requests[r].name);
        bool is_done = false;
        for (int earlier = 0; earlier < r && !is_done; earlier++)
            is_done =
                quantity_find(flow, location, requests[earlier].name)->evaluate == wanted->evaluate;
        if (is_done) continue;
        Evaluation evaluation = evaluation_of(wanted, requests, count);
        TRY(evaluate(diagnostics, solution, points, wanted, &evaluation));
    }
    if (location == FIELD) mask_solids(flow, points, requests, count);
    return OK;
}

Status measure_grid_block(Diagnostics *diagnostics, const Solution *solution,
                          const OutputLayout *layout, const NamedValues *requests, int count) {
    Comm *comm = solution->context->comm;
    const Range block = comm_local_range(comm, grid_point_count(layout));
    double *x1 =
        buffer_reserve(&comm->error, &diagnostics->grid_points, 2 * block.count, sizeof *x1);
    TRY(comm_check_error(comm));
    double *x2 = x1 + block.count;
    for (int64_t i = 0; i < block.count; i++) {
        x1[i] = axis_point(layout->x1, (block.first + i) % layout->x1.count);
        x2[i] = axis_point(layout->x2, (block.first + i) / layout->x1.count);
    }
    return measure(diagnostics, solution, FIELD, (SamplePoints){block.count, x1, x2}, requests,
                   count);
}

// Asks for the outputs of one placement.
typedef struct {
    NamedValues requests[MAX_OUTPUTS];
    int count;
} Selection;

// Each output of the record in `values` is to be filled in from its value number `first`.
static Selection select_outputs(const RecordLayout *record, Placement placement, double *values,
                                int64_t first) {
    Selection selection = {0};
    for (const Output *output = record->outputs; output < record->outputs + record->count; output++)
        if (output->placement == placement && !output->is_interval_mean)
            selection.requests[selection.count++] =
                (NamedValues){output->name, values + output->offset + first};
    return selection;
}

// Completes fields of `total` values, of which each rank has computed its own block.
static void gather_fields(Comm *comm, const Selection *fields, int64_t total) {
    for (int f = 0; f < fields->count; f++)
        comm_allgather_blocks(
            comm, fields->requests[f].values - comm_local_range(comm, total).first, total);
}

static Status measure_panels(Diagnostics *diagnostics, const Solution *solution,
                             const Selection *panels, const PanelMap *map) {
    Comm *comm = solution->context->comm;
    Selection own = *panels;
    if (map) {
        double *values = buffer_reserve(&comm->error, &diagnostics->grid_points,
                                        own.count * map->source_count, sizeof *values);
        TRY(comm_check_error(comm));
        for (int r = 0; r < own.count; r++)
            own.requests[r].values = values + r * map->source_count;
    }
    TRY(measure(diagnostics, solution, PANEL_VALUES, (SamplePoints){0}, own.requests, own.count));
    for (int r = 0; map && r < own.count; r++)
        panel_map_apply(map, own.requests[r].values, panels->requests[r].values);
    return OK;
}

Status measure_frame(Diagnostics *diagnostics, const Solution *solution, const OutputLayout *layout,
                     const PanelMap *map, double *frame) {
    Comm *comm = solution->context->comm;
    const Phase outer = profile_enter(&comm->profile, PHASE_MEASURE);
    const int64_t total = grid_point_count(layout);
    const Selection fields = select_outputs(&layout->frame, ON_GRID, frame,
                                            comm_local_range(comm, total).first),
                    wall = select_outputs(&layout->frame, ON_WALL, frame, 0),
                    panels = select_outputs(&layout->frame, ON_PANELS, frame, 0);
    TRY(measure_grid_block(diagnostics, solution, layout, fields.requests, fields.count));
    gather_fields(comm, &fields, total);

    double *x1 =
        buffer_reserve(&comm->error, &diagnostics->grid_points, layout->x1.count, sizeof *x1);
    TRY(comm_check_error(comm));
    for (int64_t i = 0; i < layout->x1.count; i++)
        x1[i] = axis_point(layout->x1, i);
    TRY(measure(diagnostics, solution, WALL_PROFILE, (SamplePoints){layout->x1.count, x1, NULL},
                wall.requests, wall.count));
    TRY(measure_panels(diagnostics, solution, &panels, map));
    profile_enter(&comm->profile, outer);
    return OK;
}

static Status measure_probes(Diagnostics *diagnostics, const Solution *solution,
                             const OutputLayout *layout, double *row) {
    Comm *comm = solution->context->comm;
    const Probes *probes = layout->probes;
    const Range block = comm_local_range(comm, probes->count);
    const Selection fields = select_outputs(&layout->row, AT_PROBES, row, block.first);
    TRY(measure(diagnostics, solution, FIELD,
                (SamplePoints){block.count, probes->x1 + block.first, probes->x2 + block.first},
                fields.requests, fields.count));
    gather_fields(comm, &fields, probes->count);
    return OK;
}

Status measure_history_row(Diagnostics *diagnostics, const Solution *solution,
                           const OutputLayout *layout, double *row) {
    Comm *comm = solution->context->comm;
    const Phase outer = profile_enter(&comm->profile, PHASE_MEASURE);
    const Selection scalars = select_outputs(&layout->row, IN_HISTORY, row, 0),
                    surfaces = select_outputs(&layout->row, PER_SURFACE, row, 0);
    row[0] = solution->context->counters->time;
    TRY(measure(diagnostics, solution, HISTORY_VALUE, (SamplePoints){0}, scalars.requests,
                scalars.count));
    TRY(measure(diagnostics, solution, SURFACE_VALUES, (SamplePoints){0}, surfaces.requests,
                surfaces.count));
    if (layout->probes) TRY(measure_probes(diagnostics, solution, layout, row));
    profile_enter(&comm->profile, outer);
    return OK;
}

void diagnostics_release(Diagnostics *diagnostics) {
    vorticity_fit_release(&diagnostics->fit);
    buffer_release(&diagnostics->scratch);
    buffer_release(&diagnostics->grid_points);
    buffer_release(&diagnostics->arguments);
}
