#include "diagnostics/diagnostics.h"

#include <string.h>

#include "boundary/flat/flat_wall.h"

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
static void mask_solids(const Domain *domain, SamplePoints points, const NamedValues *requests,
                        int count) {
    for (int64_t i = 0; domain_has_surfaces(domain) && i < points.count; i++)
        if (!domain_holds(domain, points.x1[i], domain_side(domain) * points.x2[i]))
            for (int r = 0; r < count; r++)
                requests[r].values[i] = NAN;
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
    if (location == FIELD) mask_solids(&flow->domain, points, requests, count);
    return OK;
}

static void measure_loads(const Solution *solution, double *loads) {
    const Surfaces *surfaces = solution->context->flow->surfaces;
    for (int s = ALL_BODIES; surfaces && s < surfaces->count; s++) {
        const Load load = measure_load(solution, s);
        *loads++ = creal(load.force), *loads++ = cimag(load.force), *loads++ = load.torque;
    }
}

Status measure_totals(Diagnostics *diagnostics, const Solution *solution, Totals *totals,
                      double *loads) {
    Comm *comm = solution->context->comm;
    const Flow *flow = solution->context->flow;

    const Phase outer = profile_enter(&comm->profile, PHASE_MEASURE);
    VorticityIntegrals integrals;
    TRY(vorticity_integrals(&diagnostics->fit, solution, &integrals));
    *totals = (Totals){
        integrals.flow.energy, integrals.flow.enstrophy,
        domain_side(&flow->domain) * integrals.flow.circulation,
        .drag = domain_has_wall(&flow->domain) ? flat_wall_drag(flow, &solution->boundaries->wall)
                                               : creal(measure_load(solution, ALL_BODIES).force),
        .particles = (double)comm_sum(comm, solution->population->sets[CARRIED].count +
                                                solution->population->sets[SHEET].count)};
    const BoundaryStep step = solution_step(solution);
    TRY(boundaries_slip(solution->boundaries, &step, &totals->slip));
    measure_loads(solution, loads);
    profile_enter(&comm->profile, outer);
    return OK;
}

Status measure_probes(Diagnostics *diagnostics, const Solution *solution, const Probes *probes,
                      double *values) {
    Comm *comm = solution->context->comm;
    const Phase outer = profile_enter(&comm->profile, PHASE_MEASURE);
    const Range mine = comm_local_range(comm, probes->count);
    TRY(measure(
        diagnostics, solution, FIELD,
        (SamplePoints){mine.count, probes->x1 + mine.first, probes->x2 + mine.first},
        (NamedValues[]){{"u1", values + mine.first}, {"u2", values + probes->count + mine.first}},
        2));
    comm_allgather_blocks(comm, values, probes->count);
    comm_allgather_blocks(comm, values + probes->count, probes->count);
    profile_enter(&comm->profile, outer);
    return OK;
}

Status measure_share(Diagnostics *diagnostics, const Solution *solution, Axis x1, Axis x2,
                     double *const fields[3]) {
    Comm *comm = solution->context->comm;
    const Phase outer = profile_enter(&comm->profile, PHASE_MEASURE);
    const Range mine = comm_local_range(comm, x1.count * x2.count);
    double *along =
        buffer_reserve(&comm->error, &diagnostics->grid_points, 2 * mine.count, sizeof *along);
    TRY(comm_check_error(comm));
    double *across = along + mine.count;
    for (int64_t i = 0; i < mine.count; i++) {
        along[i] = axis_point(x1, (mine.first + i) % x1.count);
        across[i] = axis_point(x2, (mine.first + i) / x1.count);
    }
    TRY(measure(diagnostics, solution, FIELD, (SamplePoints){mine.count, along, across},
                (NamedValues[]){{"u1", fields[0]}, {"u2", fields[1]}, {"omega", fields[2]}}, 3));
    profile_enter(&comm->profile, outer);
    return OK;
}

Status measure_frame(Diagnostics *diagnostics, const Solution *solution, Axis x1, Axis x2,
                     const Frame *frame) {
    Comm *comm = solution->context->comm;
    const Domain *domain = &solution->context->flow->domain;
    const Phase outer = profile_enter(&comm->profile, PHASE_MEASURE);
    const int64_t total = x1.count * x2.count, first = comm_local_range(comm, total).first;
    TRY(measure_share(diagnostics, solution, x1, x2,
                      (double *[]){frame->u1 + first, frame->u2 + first, frame->omega + first}));
    double *const fields[] = {frame->u1, frame->u2, frame->omega};
    for (int f = 0; f < COUNT_OF(fields); f++)
        comm_allgather_blocks(comm, fields[f], total);
    const WallState *wall = &solution->boundaries->wall;
    for (int64_t i = 0; i < x1.count; i++)
        frame->theta[i] = domain_side(domain) * panels_value(wall->panels, wall->theta,
                                                             domain->period, axis_point(x1, i));
    if (solution->context->flow->surfaces)
        TRY(measure(diagnostics, solution, PANEL_VALUES, (SamplePoints){0},
                    (NamedValues[]){{"theta", frame->surface_theta}, {"pressure", frame->pressure}},
                    2));
    profile_enter(&comm->profile, outer);
    return OK;
}

void diagnostics_release(Diagnostics *diagnostics) {
    vorticity_fit_release(&diagnostics->fit);
    buffer_release(&diagnostics->scratch);
    buffer_release(&diagnostics->grid_points);
    buffer_release(&diagnostics->arguments);
}
