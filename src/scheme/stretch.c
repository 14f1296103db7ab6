#include "scheme/stretch.h"

#include "particles/lattice.h"

enum { STEPS_BETWEEN_CHOICES = 8 };

static bool follows_the_vorticity(const Solver *solver) {
    return solver->method.wall == WALL_NOSLIP && solver->flow.period == 0 &&
           !flow_has_plate(&solver->flow);
}

static Panels choose_panels(Solver *solver) {
    const Flow *flow = &solver->flow;
    const Method *method = &solver->method;
    const double width = solver_is_stratified(solver) ? method->blob / 2 : method->lattice_h[1];
    if (follows_the_vorticity(solver)) {
        const double layer_depth = 8 * sqrt(flow->nu * solver->state.counters.time) + method->blob;
        const Batch carried = as_sources(&solver->state.sets[CARRIED]);
        return panels_under(solver->team, (Batches){&carried, 1}, layer_depth, width);
    }
    if (flow->period == 0 && flow_has_plate(flow))
        return panels_across(flow->plate[0], flow->plate[1], width);
    if (!solver_is_stratified(solver)) {
        const Zone row = lattice_of(method->lattice_h, method->lattice_n, flow->period).fine;
        return (Panels){row.bounds.low1, bounds_width(row.bounds) / (double)row.columns,
                        row.columns};
    }
    return flow->period > 0 ? panels_across(-flow->period / 2, flow->period / 2, width)
                            : panels_across(flow->box.x1min, flow->box.x1max, width);
}

Status stretch_update(Solver *solver) {
    Counters *counters = &solver->state.counters;
    const bool is_due =
        follows_the_vorticity(solver) && counters->step % STEPS_BETWEEN_CHOICES == 0;
    if (counters->wall_panels > 0 && !is_due) return OK;
    const Panels panels = choose_panels(solver);
    counters->wall_start = panels.start;
    counters->wall_width = panels.width;
    counters->wall_panels = panels.count;
    reallocate(&solver->team->error, &solver->state.theta, panels.count, sizeof(double));
    return team_agree(solver->team);
}

Span stretch_part(const Flow *flow, Panels panels, int64_t panel) {
    const double centre = panel_centre(panels, panel), half = panels.width / 2;
    if (!flow_has_plate(flow)) return (Span){centre - half, centre + half};
    const double middle =
        centre - wrap(centre - (flow->plate[0] + flow->plate[1]) / 2, flow->period);
    const double half_plate = (flow->plate[1] - flow->plate[0]) / 2;
    const double low = greater(centre - half, middle - half_plate);
    return (Span){low, greater(low, lesser(centre + half, middle + half_plate))};
}

double stretch_share(const Flow *flow, Panels panels, int64_t panel) {
    const Span part = stretch_part(flow, panels, panel);
    return (part.high - part.low) / panels.width;
}
