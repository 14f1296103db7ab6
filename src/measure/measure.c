#include "measure/measure.h"

#include "measure/vorticity.h"
#include "scheme/stretch.h"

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
        squares += stretch_share(flow, panels, p) * square(values[p] + stream);
        length += stretch_share(flow, panels, p);
    }
    *slip = length > 0 ? sqrt(squares / length) : 0;
    return OK;
}

Status measure_totals(Solver *solver, Totals *totals) {
    Team *team = solver->team;
    const State *state = &solver->state;
    const Phase outer = ledger_enter(&team->ledger, PHASE_MEASURE);
    Measuring *measuring;
    Integrals integrals;
    TRY(begin_measuring(solver, &measuring));
    TRY(vorticity_integrals(solver, &measuring->projection, &integrals));
    *totals = (Totals){
        integrals.energy, integrals.enstrophy, integrals.circulation,
        .particles = (double)team_sum(team, state->sets[CARRIED].count + state->sets[SHEET].count)};
    for (int64_t p = 0; p < state->counters.wall_panels; p++)
        totals->drag += solver->flow.nu * state->theta[p] * state->counters.wall_width;
    TRY(measure_slip(solver, measuring, &totals->slip));
    ledger_enter(&team->ledger, outer);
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
    TRY(vorticity_sample(
        solver, &measuring->projection,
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
