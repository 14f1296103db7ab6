#include "simulation/step_control.h"

#include "scheme/default_rules.h"
#include "scheme/integrators.h"

enum { MAX_SUBSTEPS = 32 };

// Halves a step until it follows the input.
static Status step_between(Solver *solver, double start, double end) {
    const StepContext *context = solver_context(solver);
    if (timeline_allows(context->flow->timeline, start, end, context->method->adapt == ADAPT_ON,
                        method_step_slack(context->method)))
        return solver_step(solver, end);
    TRY(step_between(solver, start, (start + end) / 2));
    return step_between(solver, (start + end) / 2, end);
}

// A run that joins its schedule between two steps may take one that is a thousandth too long.
double step_control_whole_steps(const Method *method, double dt) {
    return max(ceil(dt / method->dt - 0.01), 1);
}

// A step that is short already needs fewer substeps.
static int64_t substeps_in(const StepControl *control, const Method *method, double dt) {
    const double each = (double)(control->extra_substeps + 1) * min(1.5 * dt / method->dt, 1);
    return (int64_t)(max(ceil(each), 1) * step_control_whole_steps(method, dt));
}

Status step_control_advance(const StepControl *control, Solver *solver, double time,
                            bool *was_refined) {
    const StepContext *context = solver_context(solver);
    const double start = context->counters->time, dt = time - start;
    const int64_t first_step = context->counters->step,
                  count = substeps_in(control, context->method, dt);
    for (int64_t i = 1; i <= count; i++)
        TRY(step_between(solver, context->counters->time,
                         i < count ? start + dt * (double)i / (double)count : time));
    *was_refined = context->counters->step - first_step > count;
    return OK;
}

// ω dt is the angle through which an eddy turns in a step, but for a factor of two.
double step_control_adapt(StepControl *control, const Method *method, double eddy_vorticity,
                          double dt) {
    const Integrator *integrator = &INTEGRATORS[method->integrator];
    const double stride = integrator->order > 1 ? integrator_stride(method) : 0.25;
    const double good =
        min(TARGET_OMEGA_DT * stride * pow(1e6 / max((double)method->particles, 1e4), 0.25),
            STABLE_OMEGA_DT);
    const double most = max(integrator->max_omega_dt, min(1.6 * good, SATURATED_OMEGA_DT));
    const double turn = eddy_vorticity * dt, needed = turn / (good * method_step_slack(method)),
                 substeps = (double)(control->extra_substeps + 1);
    // The step is left alone within a wide band, since a change of length costs a little accuracy.
    if (method->adapt == ADAPT_ON &&
        (needed > 1.5 * substeps || needed < 0.5 * substeps || turn / substeps > most))
        control->extra_substeps = (int64_t)clamp(ceil(needed), 1, MAX_SUBSTEPS) - 1;
    return turn / (double)(control->extra_substeps + 1) > most ? good / eddy_vorticity : 0;
}

void step_control_serialize(StepControl *control, Archive *archive) {
    archive_integer(archive, "step_control/extra_substeps", &control->extra_substeps);
}
