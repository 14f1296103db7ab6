#include "measure/measure.h"

Status measure_totals(Meter *meter, const Solution *solution, Totals *totals) {
    Team *team = solution->context->team;
    const State *state = solution->state;
    Boundary *boundary = solution->boundary;
    const Phase outer = profile_enter(&team->profile, PHASE_MEASURE);
    VorticityIntegrals integrals;
    TRY(vorticity_integrals(&meter->fit, solution, 1, &integrals));
    *totals = (Totals){
        integrals.flow.energy, integrals.flow.enstrophy, integrals.flow.circulation,
        .drag = boundary->kind->drag(boundary, &state->wall),
        .particles = (double)team_sum(team, state->sets[CARRIED].count + state->sets[SHEET].count)};
    const BoundaryStep step = solution_step(solution);
    TRY(boundary->kind->slip(boundary, &step, &state->wall, &totals->slip));
    profile_enter(&team->profile, outer);
    return OK;
}

Status measure_frame(Meter *meter, const Solution *solution, Axis x1, Axis x2, const Frame *frame) {
    Team *team = solution->context->team;
    const Phase outer = profile_enter(&team->profile, PHASE_MEASURE);
    const int64_t total = x1.count * x2.count;
    const Range mine = team_share(team, total);
    double *along = buffer_reserve(&team->error, &meter->points, 2 * mine.count, sizeof *along);
    TRY(team_agree(team));
    double *across = along + mine.count;
    for (int64_t i = 0; i < mine.count; i++) {
        along[i] = axis_point(x1, (mine.first + i) % x1.count);
        across[i] = axis_point(x2, (mine.first + i) / x1.count);
    }
    TRY(solution_velocity(solution, targets_at(mine.count, along, across, frame->u1 + mine.first,
                                               frame->u2 + mine.first)));
    TRY(vorticity_sample(&meter->fit, solution,
                         targets_at(mine.count, along, across, frame->omega + mine.first, NULL)));
    double *const fields[] = {frame->u1, frame->u2, frame->omega};
    for (int f = 0; f < COUNT_OF(fields); f++)
        TRY(team_complete_shares(team, fields[f], total, sizeof(double)));
    const BoundaryState *wall = &solution->state->wall;
    for (int64_t i = 0; i < x1.count; i++)
        frame->theta[i] = panels_value(wall->panels, wall->theta,
                                       solution->context->flow->domain.period, axis_point(x1, i));
    profile_enter(&team->profile, outer);
    return OK;
}

void meter_release(Meter *meter) {
    vorticity_fit_release(&meter->fit);
    buffer_release(&meter->points);
}
