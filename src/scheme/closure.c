#include "scheme/closure.h"

#include "scheme/sampling.h"
#include "scheme/stretch.h"
#include "wall/diffusion.h"

// Whether the wall term is a sheet with the depths of diffusion, rather than the paper's pairs.
static bool emits_sheet(const Solver *solver) {
    const Method *method = &solver->method;
    return method->wall == WALL_NOSLIP ||
           (solver_is_stratified(solver) && method->wall != WALL_NONE && method->layer == 0);
}

// The paper's h2, or its counterpart in the stratified scheme.
static double first_row_depth(const Solver *solver) {
    return solver_is_stratified(solver) ? solver->method.blob / 2 : solver->method.lattice_h[2];
}

static Status lay_wall_cells(Solver *solver, int64_t count) {
    solver->wall.count = 0;
    solver->wall.is_row = true;
    cells_extend(&solver->wall, count, &solver->team->error);
    return team_agree(solver->team);
}

// Emits a sheet whose strength per unit length is in the amounts of the wall's cells. In every
// scheme the wall absorbs it again: it soon goes, and twins would leave only noise.
static Status emit(Solver *solver, double nu_dt, Particles *sheet) {
    const Panels panels = solver_panels(solver);
    Cells *cells = &solver->wall;
    for (int64_t p = 0; p < panels.count; p++) {
        const Span part = stretch_part(&solver->flow, panels, p);
        const double length = part.high - part.low;
        cells->cell[p] = (Cell){(part.low + part.high) / 2, -0.5, (float)length, 1, length};
        cells->amount[p] *= length;
    }
    // The cells give each particle a uniform |x2| below 1, which stands for a share of the sheet.
    TRY(solver_seed(solver, cells, 1, DRAW_SHEET, FATE_ABSORBED, sheet));
    for (int64_t i = 0; i < sheet->count; i++)
        sheet->x2[i] = -2 * sqrt(nu_dt) * sheet_depth(-sheet->x2[i]);
    team_book_work(solver->team, 120 * (double)sheet->count);
    return OK;
}

// No slip: the sheet cancels the slip, stream included.
static Status find_slip(Solver *solver, Batches moved, double time, double *strengths) {
    const Panels panels = solver_panels(solver);
    const double stream = field_checked(&solver->flow.stream, 0, 0, time, &solver->team->error);
    TRY(slip_find(solver->team, &solver->slip, panels, solver->flow.period, moved, strengths));
    for (int64_t p = 0; p < panels.count; p++)
        strengths[p] += stream;
    return OK;
}

static Status find_given(Solver *solver, double time, double *theta) {
    const Panels panels = solver_panels(solver);
    for (int64_t p = 0; p < panels.count; p++)
        theta[p] = field_checked(&solver->flow.theta, panel_centre(panels, p), 0, time,
                                 &solver->team->error);
    return team_agree(solver->team);
}

// As printed: θ = u1(x1, -h2) / h2.
static Status find_printed(Solver *solver, double *theta) {
    const Panels panels = solver_panels(solver);
    const Range mine = team_share(solver->team, panels.count);
    const double h2 = first_row_depth(solver);
    Particles *probes = &solver->predicted_sheet;
    particles_resize(probes, mine.count, &solver->team->error);
    TRY(team_agree(solver->team));
    for (int64_t i = 0; i < mine.count; i++)
        particles_set(probes, i, panel_centre(panels, mine.first + i), -h2, 0);
    TRY(solver_sample(solver, mine.count, probes->x1, probes->x2, probes->u1, probes->u2));
    for (int64_t i = 0; i < mine.count; i++)
        theta[mine.first + i] = probes->u1[i] / h2;
    return team_complete_shares(solver->team, theta, panels.count, sizeof *theta);
}

Status closure_emit(Solver *solver, Batches moved, double time, double dt, Particles *sheet) {
    sheet->count = 0;
    if (!emits_sheet(solver)) return OK;
    const Phase outer = ledger_enter(&solver->team->ledger, PHASE_WALL);
    const int64_t count = solver_panels(solver).count;
    const double nu_dt = solver->flow.nu * dt;
    TRY(lay_wall_cells(solver, count));
    double *strengths = solver->wall.amount;
    if (solver->method.wall == WALL_NOSLIP) {
        TRY(find_slip(solver, moved, time, strengths));
    } else {
        // The sheet weighs θ over the step by 1/√(time left), whose centre is a third from the end.
        if (solver->method.wall == WALL_GIVEN)
            TRY(find_given(solver, time - dt / 3, solver->state.theta));
        for (int64_t p = 0; p < count; p++)
            strengths[p] = solver->state.theta[p] * sheet_per_theta(nu_dt);
    }
    TRY(emit(solver, nu_dt, sheet));
    ledger_enter(&solver->team->ledger, outer);
    return OK;
}

Status closure_seed_pairs(Solver *solver, double dt, Particles *born) {
    const Method *method = &solver->method;
    if (emits_sheet(solver) || method->wall == WALL_NONE || method->layer != 0) return OK;
    const Panels panels = solver_panels(solver);
    const double h2 = first_row_depth(solver);
    TRY(lay_wall_cells(solver, 2 * panels.count));
    for (int64_t p = 0; p < panels.count; p++) {
        const double length = panels.width * stretch_share(&solver->flow, panels, p);
        for (int on_wall = 0; on_wall < 2; on_wall++) {
            solver->wall.cell[2 * p + on_wall] =
                (Cell){.x1 = panel_centre(panels, p), .x2 = on_wall ? 0 : -h2};
            solver->wall.amount[2 * p + on_wall] =
                (on_wall ? -2 : 2) * solver->flow.nu * length * solver->state.theta[p] / h2;
        }
    }
    return solver_seed(solver, &solver->wall, dt, DRAW_SHEET, FATE_FREE, born);
}

// θ at the state's time. With no slip it is read from the sheet that a step of `dt` emitted.
static Status set_theta(Solver *solver, double dt) {
    const Flow *flow = &solver->flow;
    const Panels panels = solver_panels(solver);
    double *theta = solver->state.theta;
    if (solver->method.wall == WALL_GIVEN)
        return find_given(solver, solver->state.counters.time, theta);
    if (solver->method.wall == WALL_PRINTED) return find_printed(solver, theta);
    for (int64_t p = 0; p < panels.count; p++)
        if (solver->method.wall == WALL_NONE)
            theta[p] = 0;
        else if (dt > 0)
            theta[p] = solver->wall.amount[p] / (panels.width * sheet_per_theta(flow->nu * dt));
        else
            theta[p] = field_in_box(flow, &flow->omega0, panel_centre(panels, p), 0, 0,
                                    &solver->team->error);
    return team_agree(solver->team);
}

Status closure_finish(Solver *solver, double dt) {
    const Phase outer = ledger_enter(&solver->team->ledger, PHASE_WALL);
    State *state = &solver->state;
    const Batch carried = as_sources(&state->sets[CARRIED]);
    TRY(stretch_update(solver));
    TRY(closure_emit(solver, (Batches){&carried, 1}, state->counters.time, dt,
                     &state->sets[SHEET]));
    TRY(set_theta(solver, dt));
    ledger_enter(&solver->team->ledger, outer);
    return OK;
}

// An initial state that slips gets a sheet of no thickness, so that the first velocity is right.
// The first step absorbs it whole, and emits it again.
Status closure_start(Solver *solver) {
    const Batch carried = as_sources(&solver->state.sets[CARRIED]);
    TRY(stretch_update(solver));
    if (solver->method.wall == WALL_NOSLIP)
        TRY(closure_emit(solver, (Batches){&carried, 1}, 0, 1e-24 * solver->method.dt,
                         &solver->state.sets[SHEET]));
    return set_theta(solver, 0);
}
