#include "measure/measure.h"

#include "measure/noise.h"
#include "scheme/closure.h"
#include "velocity/census.h"

// Kept with the solver between measurements.
typedef struct {
    Projection projection;
    Slip slip;
    Buffer values;
} Measuring;

static void release_measuring(void *pointer) {
    Measuring *measuring = pointer;
    projection_release(&measuring->projection);
    slip_release(&measuring->slip);
    buffer_release(&measuring->values);
    free(measuring);
}

static Status begin_measuring(Solver *solver, Measuring **measuring) {
    if (!solver->measuring)
        solver->measuring = allocate(&solver->team->error, 1, sizeof **measuring);
    solver->release_measuring = release_measuring;
    *measuring = solver->measuring;
    return team_agree(solver->team);
}

// The splines resolve what the blob does, but nothing finer than a lattice, which they would alias.
static ProjectionSetup setup_for(const Solver *solver, const Census *census) {
    const Method *method = &solver->method;
    const double coarse = method->lattice_n[0] > 0 ? method->lattice_h[0] : 0;
    return (ProjectionSetup){census->all,
                             census->mine,
                             greater(method->blob / 2, greater(coarse, method->lattice_h[1])),
                             greater(method->blob / 2, greater(coarse, method->lattice_h[2])),
                             solver->flow.period,
                             2 * census->circulation_bound};
}

// Projects the vorticity, and leaves in `setup` how. If there is none, its bounds are empty.
static Status project_vorticity(Solver *solver, Measuring *measuring, ProjectionSetup *setup) {
    Team *team = solver->team;
    Batch batches[VORTICITY_BATCHES];
    TRY(solver_vorticity(solver, batches));
    // The first sheet has no thickness: it is a jump in velocity, and no part of a field ω.
    if (solver->state.counters.step == 0) batches[SHEET].count = 0;
    Census census;
    TRY(census_take(team, solver->flow.period, (Batches){batches, VORTICITY_BATCHES}, &census));
    *setup = setup_for(solver, &census);
    if (bounds_empty(setup->all)) return OK;

    Projection *projection = &measuring->projection;
    TRY(projection_begin(team, projection, *setup));
    for (int b = 0; b < VORTICITY_BATCHES; b++) {
        spline_spread(&projection->grid, projection->mine, &batches[b], projection->scale,
                      projection->nodes);
        team_book_work(team, 70 * (double)batches[b].count);
    }
    return projection_end(team, projection);
}

static Status subtract_noise(Solver *solver, Projection *projection, ProjectionSetup setup,
                             Integrals *integrals) {
    const double reach = noise_reach(solver), half_period = solver->flow.period / 2;
    if (reach > 0) {
        const Bounds fluid = {half_period > 0 ? -half_period : -INFINITY,
                              half_period > 0 ? half_period : INFINITY, -INFINITY, 0};
        setup.mine = setup.all =
            bounds_meet(bounds_widen(setup.all, half_period > 0 ? INFINITY : reach, reach), fluid);
    }
    TRY(projection_begin(solver->team, projection, setup));
    for (int set = 0; set < SET_COUNT; set++) {
        noise_spread(solver, set, projection);
        team_book_work(solver->team, 80 * (double)solver->state.sets[set].count);
    }
    Integrals noise;
    TRY(projection_end(solver->team, projection));
    TRY(projection_integrals(solver->team, projection, &noise));
    integrals->energy = greater(0, integrals->energy - noise.energy);
    integrals->enstrophy = greater(0, integrals->enstrophy - noise.enstrophy);
    return OK;
}

// On an open wall it looks as far again beyond the panels, where nothing holds the fluid back.
static Status measure_slip(Solver *solver, Measuring *measuring, double *slip) {
    const Flow *flow = &solver->flow;
    Panels panels = solver_panels(solver);
    if (flow->period == 0 && !flow_has_plate(flow)) {
        panels.start -= panels.width * (double)panels.count / 2;
        panels.width *= 2;
    }
    double *values =
        buffer_reserve(&solver->team->error, &measuring->values, panels.count, sizeof *values);
    TRY(team_agree(solver->team));
    Batch batches[VORTICITY_BATCHES];
    TRY(solver_vorticity(solver, batches));
    TRY(slip_find(solver->team, &measuring->slip, panels, flow->period,
                  (Batches){batches, VORTICITY_BATCHES}, values));
    const double stream = field_at(&flow->stream, 0, 0, solver->state.counters.time);
    double squares = 0, length = 0;
    for (int64_t p = 0; p < panels.count; p++) {
        squares += closure_sticking(flow, panels, p) * square(values[p] + stream);
        length += closure_sticking(flow, panels, p);
    }
    *slip = length > 0 ? sqrt(squares / length) : 0;
    return OK;
}

Status measure_totals(Solver *solver, Totals *totals) {
    Team *team = solver->team;
    const State *state = &solver->state;
    const Phase outer = ledger_enter(&team->ledger, PHASE_MEASURE);
    Measuring *measuring;
    ProjectionSetup setup;
    Integrals integrals = {0};
    TRY(begin_measuring(solver, &measuring));
    TRY(project_vorticity(solver, measuring, &setup));
    if (!bounds_empty(setup.all)) {
        TRY(projection_integrals(team, &measuring->projection, &integrals));
        if (noise_can_be_estimated(solver))
            TRY(subtract_noise(solver, &measuring->projection, setup, &integrals));
    }
    *totals = (Totals){
        integrals.energy, integrals.enstrophy, integrals.circulation,
        .particles = (double)team_sum(team, state->sets[CARRIED].count + state->sets[SHEET].count)};
    for (int64_t p = 0; p < state->counters.wall_panels; p++)
        totals->drag += solver->flow.nu * state->theta[p] * state->counters.wall_width;
    TRY(measure_slip(solver, measuring, &totals->slip));
    ledger_enter(&team->ledger, outer);
    return OK;
}

static Status sample_vorticity(Solver *solver, Measuring *measuring, const Batch *points) {
    ProjectionSetup setup;
    batch_clear(points);
    TRY(project_vorticity(solver, measuring, &setup));
    if (!bounds_empty(setup.all))
        TRY(projection_sample(solver->team, &measuring->projection, points));
    for (int64_t i = 0; i < points->count; i++)
        if (points->x2[i] > 0) points->u1[i] = 0;
    return OK;
}

Status measure_frame(Solver *solver, Axis x1, Axis x2, const Frame *frame) {
    Team *team = solver->team;
    const Phase outer = ledger_enter(&team->ledger, PHASE_MEASURE);
    const int64_t total = x1.count * x2.count;
    const Range mine = team_share(team, total);
    Measuring *measuring;
    TRY(begin_measuring(solver, &measuring));
    double *along = buffer_reserve(&team->error, &measuring->values, 3 * mine.count, sizeof *along);
    TRY(team_agree(team));
    double *across = along + mine.count, *spare = across + mine.count;
    for (int64_t i = 0; i < mine.count; i++) {
        along[i] = axis_point(x1, (mine.first + i) % x1.count);
        across[i] = axis_point(x2, (mine.first + i) / x1.count);
    }
    TRY(solver_sample(solver, mine.count, along, across, frame->u1 + mine.first,
                      frame->u2 + mine.first));
    TRY(sample_vorticity(
        solver, measuring,
        &(Batch){mine.count, along, across, NULL, frame->omega + mine.first, spare}));
    double *const fields[] = {frame->u1, frame->u2, frame->omega};
    for (int f = 0; f < COUNT_OF(fields); f++)
        TRY(team_complete_shares(team, fields[f], total, sizeof(double)));
    for (int64_t i = 0; i < x1.count; i++)
        frame->theta[i] = panels_value(solver_panels(solver), solver->state.theta,
                                       solver->flow.period, axis_point(x1, i));
    ledger_enter(&team->ledger, outer);
    return OK;
}
