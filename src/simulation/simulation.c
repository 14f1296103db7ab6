#include "simulation/simulation.h"

// A step that is bisected into more parts than this has met a jump in the input, or a pulse as
// sharp.
enum { MAX_SMOOTH_PARTS = 8 };

Status simulation_create(Comm *comm, const Flow *flow, const Method *method, int64_t replica,
                         MonitorSetup watched, Simulation *simulation) {
    *simulation = (Simulation){0};
    TRY(monitor_create(comm, flow, watched, &simulation->monitor));
    return solver_create(comm, flow, method, replica, &simulation->solver);
}

void simulation_release(Simulation *simulation) {
    solver_destroy(simulation->solver);
    monitor_release(&simulation->monitor);
    diagnostics_release(&simulation->diagnostics);
    simulation->solver = NULL;
    simulation->diagnostics = (Diagnostics){0};
}

Status simulation_start(Simulation *simulation) {
    TRY(solver_start(simulation->solver));
    const Solution solution = solver_solution(simulation->solver);
    return monitor_start(&simulation->monitor, &solution);
}

static Status follow_substep(void *context, const Solution *solution) {
    Simulation *simulation = context;
    const StepObserver *other = &simulation->observer;
    if (other->observe) TRY(other->observe(other->context, solution));
    return monitor_substep(&simulation->monitor, solution);
}

static Status take_monitored_step(Simulation *simulation, double time) {
    const Method *method = solver_context(simulation->solver)->method;
    const double dt = time - simulation_counters(simulation)->time;
    const int64_t first_step = simulation_counters(simulation)->step;
    bool was_refined;
    TRY(step_control_advance(&simulation->control, simulation->solver, time,
                             (StepObserver){follow_substep, simulation}, &was_refined));

    const Solution solution = solver_solution(simulation->solver);
    const bool met_jump = simulation_counters(simulation)->step - first_step >
                          simulation->control.extra_substeps + MAX_SMOOTH_PARTS;
    double eddy_vorticity;
    TRY(monitor_step(&simulation->monitor, &simulation->diagnostics.fit, &solution,
                     (MonitoredStep){dt, was_refined, met_jump}, &eddy_vorticity));
    if (isnan(eddy_vorticity)) return OK;

    const double advised = step_control_adapt(&simulation->control, method, eddy_vorticity, dt);
    accuracy_warnings_raise(&simulation->monitor.warnings, WARN_STEP, time, advised);
    return OK;
}

// The schedule's steps can be a thousandth too long, where a restart joins it between two of them.
Status simulation_advance(Simulation *simulation, double time) {
    const double start = simulation_counters(simulation)->time, length = time - start;
    const double count =
        max(ceil(length / solver_context(simulation->solver)->method->dt - 0.01), 1);
    for (int64_t step = 1; step < (int64_t)count; step++)
        TRY(take_monitored_step(simulation, start + (double)step * (length / count)));
    return take_monitored_step(simulation, time);
}

Status simulation_finish(Simulation *simulation) {
    const Solution solution = solver_solution(simulation->solver);
    return monitor_finish(&simulation->monitor, &simulation->diagnostics.fit, &solution);
}

Status simulation_serialize(Simulation *simulation, Archive *archive) {
    monitor_serialize(&simulation->monitor, archive);
    step_control_serialize(&simulation->control, archive);
    return solver_serialize(simulation->solver, archive);
}
