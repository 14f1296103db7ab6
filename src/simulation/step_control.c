#include "simulation/step_control.h"

#include "scheme/default_rules.h"
#include "scheme/integrators.h"

// Bisects a step recursively until it resolves the time dependence of the input.
static Status step_between(Solver *solver, StepObserver observer, double start, double end) {
    const StepContext *context = solver_context(solver);
    if (input_signals_are_resolved(context->flow->input_signals, start, end,
                                   context->method->adapt == ADAPT_ON,
                                   method_step_slack(context->method))) {
        TRY(solver_step(solver, end));
        const Solution solution = solver_solution(solver);
        return observer.observe(observer.context, &solution);
    }
    TRY(step_between(solver, observer, start, (start + end) / 2));
    return step_between(solver, observer, (start + end) / 2, end);
}

// A step that is already shorter than the method's dt needs fewer substeps, within the same band.
static int64_t substeps_in(const StepControl *control, const Method *method, double dt) {
    const double per_step =
        (double)(control->extra_substeps + 1) * min(CONTROL_BAND_HIGH * dt / method->dt, 1);
    return (int64_t)max(ceil(per_step), 1);
}

Status step_control_advance(const StepControl *control, Solver *solver, double time,
                            StepObserver observer, bool *was_refined) {
    const StepContext *context = solver_context(solver);
    const double start = context->counters->time, dt = time - start;
    const int64_t first_step = context->counters->step,
                  count = substeps_in(control, context->method, dt);
    for (int64_t i = 1; i <= count; i++)
        TRY(step_between(solver, observer, context->counters->time,
                         i < count ? start + dt * (double)i / (double)count : time));
    *was_refined = context->counters->step - first_step > count;
    return OK;
}

// ω dt is twice the angle through which an eddy turns in a step.
double step_control_adapt(StepControl *control, const Method *method, double eddy_vorticity,
                          double dt) {
    const Integrator *integrator = &INTEGRATORS[method->integrator];
    const double stride = integrator->order > 1 ? integrator_stride(method) : FIRST_ORDER_STRIDE;
    const double scarcity =
        REFERENCE_POPULATION / max((double)method->particles, CONTROL_MIN_POPULATION);
    const double target =
        min(TARGET_OMEGA_DT * stride * pow(scarcity, STEP_EXPONENT), STABLE_OMEGA_DT);
    const double bound =
        max(integrator->max_omega_dt, min(WARN_OMEGA_DT_FACTOR * target, SATURATED_OMEGA_DT));
    const double omega_dt = eddy_vorticity * dt,
                 needed = omega_dt / (target * method_step_slack(method)),
                 substeps = (double)(control->extra_substeps + 1);
    // The band gives hysteresis, since each change of step length costs a little accuracy.
    if (method->adapt == ADAPT_ON &&
        (needed > CONTROL_BAND_HIGH * substeps || needed < CONTROL_BAND_LOW * substeps ||
         omega_dt / substeps > bound))
        control->extra_substeps = (int64_t)clamp(ceil(needed), 1, MAX_SUBSTEPS) - 1;
    return omega_dt / (double)(control->extra_substeps + 1) > bound ? target / eddy_vorticity : 0;
}

void step_control_serialize(StepControl *control, Archive *archive) {
    archive_integer(archive, "step_control/extra_substeps", &control->extra_substeps);
}
