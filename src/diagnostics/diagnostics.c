#include "diagnostics/diagnostics.h"

#include "boundary/flat/flat_wall.h"
#include "diagnostics/far_pressure.h"

Load measure_load(const Solution *solution, int surface) {
    const Flow *flow = solution->context->flow;
    const Range wanted =
        surface == ALL_BODIES ? (Range){0, flow->domain.shapes.body_count} : (Range){surface, 1};
    const double side = domain_side(&flow->domain);
    Load sum = {0};
    for (int64_t s = wanted.first; s < wanted.first + wanted.count; s++) {
        const Load load = surface_load(flow, &solution->boundaries->surfaces, (int)s);
        sum.force += complex_of(creal(load.force), side * cimag(load.force));
        sum.torque += side * load.torque;
    }
    return sum;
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

Status measure_surfaces(Diagnostics *diagnostics, const Solution *solution, double *theta,
                        double *pressure) {
    const Flow *flow = solution->context->flow;
    const Surfaces *surfaces = flow->surfaces;
    const WallState *state = &solution->boundaries->surfaces;
    const double side = domain_side(&flow->domain);
    if (!surfaces) return OK;
    double *by_panel = theta; // until that is filled in
    for (int s = 0; s < surfaces->count; s++)
        surface_pressure(surfaces, state, s, by_panel);
    if (far_pressure_is_known(flow) && solution->context->counters->step > 0)
        TRY(far_pressure_apply(solution, &diagnostics->points, by_panel));
    for (int64_t p = 0; p < surfaces->panels.count; p++)
        pressure[p] = by_panel[panel_reported(surfaces, side, p)];
    for (int64_t p = 0; p < surfaces->panels.count; p++)
        theta[p] = side * state->theta[panel_reported(surfaces, side, p)];
    return OK;
}

// The sum is singular where two panels meet, but on an outline the fluid has the outline's
// velocity.
static void stick_to_outlines(const Solution *solution, Batch points) {
    const Flow *flow = solution->context->flow;
    const double time = solution->context->counters->time;
    for (int64_t i = 0; time > 0 && i < points.count; i++) {
        const double x1 = points.x1[i], x2 = points.x2[i];
        if (!domain_is_on_outline(&flow->domain, x1, x2)) continue;
        points.u1[i] = field_at(&flow->wall_velocity[0], x1, x2, time);
        points.u2[i] = field_at(&flow->wall_velocity[1], x1, x2, time);
    }
}

static Status velocity_at(const Solution *solution, Batch points) {
    TRY(solution_velocity(solution, points));
    stick_to_outlines(solution, points);
    return OK;
}

Status measure_velocity(Diagnostics *diagnostics, const Solution *solution, Batch points) {
    Comm *comm = solution->context->comm;
    if (domain_side(&solution->context->flow->domain) > 0) return velocity_at(solution, points);
    double *mirrored =
        buffer_reserve(&comm->error, &diagnostics->points, points.count, sizeof *mirrored);
    TRY(comm_check_error(comm));
    for (int64_t i = 0; i < points.count; i++)
        mirrored[i] = -points.x2[i];
    TRY(velocity_at(solution, targets_at(points.count, points.x1, mirrored, points.u1, points.u2)));
    for (int64_t i = 0; i < points.count; i++)
        points.u2[i] = 0 - points.u2[i];
    return OK;
}

// Turns the solver's values into the user's. Beyond a wall that stands alone the flow is its mirror
// image.
static void finish_values(const Domain *domain, Batch points, double *omega) {
    for (int64_t i = 0; domain_side(domain) < 0 && i < points.count; i++)
        points.u2[i] = 0 - points.u2[i], omega[i] = 0 - omega[i];
    for (int64_t i = 0; domain_has_surfaces(domain) && i < points.count; i++)
        if (!domain_holds(domain, points.x1[i], points.x2[i]))
            points.u1[i] = points.u2[i] = omega[i] = NAN;
}

Status measure_probes(Diagnostics *diagnostics, const Solution *solution, const Probes *probes,
                      double *values) {
    Comm *comm = solution->context->comm;
    const Phase outer = profile_enter(&comm->profile, PHASE_MEASURE);
    const Range mine = comm_local_range(comm, probes->count);
    TRY(measure_velocity(diagnostics, solution,
                         targets_at(mine.count, probes->x1 + mine.first, probes->x2 + mine.first,
                                    values + mine.first, values + probes->count + mine.first)));
    comm_allgather_blocks(comm, values, probes->count);
    comm_allgather_blocks(comm, values + probes->count, probes->count);
    profile_enter(&comm->profile, outer);
    return OK;
}

Status measure_share(Diagnostics *diagnostics, const Solution *solution, Axis x1, Axis x2,
                     double *const fields[3]) {
    Comm *comm = solution->context->comm;
    const Domain *domain = &solution->context->flow->domain;
    const Phase outer = profile_enter(&comm->profile, PHASE_MEASURE);
    const Range mine = comm_local_range(comm, x1.count * x2.count);
    double *along =
        buffer_reserve(&comm->error, &diagnostics->points, 2 * mine.count, sizeof *along);
    TRY(comm_check_error(comm));
    double *across = along + mine.count;
    for (int64_t i = 0; i < mine.count; i++) {
        along[i] = axis_point(x1, (mine.first + i) % x1.count);
        across[i] = domain_side(domain) * axis_point(x2, (mine.first + i) / x1.count);
    }
    const Batch points = targets_at(mine.count, along, across, fields[0], fields[1]);
    TRY(velocity_at(solution, points));
    TRY(vorticity_sample(&diagnostics->fit, solution,
                         targets_at(mine.count, along, across, fields[2], NULL)));
    finish_values(domain, points, fields[2]);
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
    TRY(measure_surfaces(diagnostics, solution, frame->surface_theta, frame->pressure));
    profile_enter(&comm->profile, outer);
    return OK;
}

void diagnostics_release(Diagnostics *diagnostics) {
    vorticity_fit_release(&diagnostics->fit);
    buffer_release(&diagnostics->points);
}
