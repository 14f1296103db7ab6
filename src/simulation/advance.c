#include "simulation/advance.h"

typedef struct {
    Solver *solver;
    const Timeline *timeline;
    bool is_strict;
    double slack;
} Stepping;

// Halves a step until it follows the input.
static Status step_between(const Stepping *stepping, double start, double end) {
    if (timeline_allows(stepping->timeline, start, end, stepping->is_strict, stepping->slack))
        return solver_step(stepping->solver, end);
    TRY(step_between(stepping, start, (start + end) / 2));
    return step_between(stepping, (start + end) / 2, end);
}

Status advance_to(Solver *solver, Monitor *monitor, double time) {
    const StepContext *context = solver_solution(solver).context;
    const Stepping stepping = {solver, context->flow->timeline, context->method->adapt == ADAPT_ON,
                               method_step_slack(context->method)};
    const double start = context->counters->time, dt = time - start;
    const int64_t first_step = context->counters->step;
    // A step that is short already needs fewer parts.
    const int64_t parts = (int64_t)max(
        ceil((monitor->state.extra_parts + 1) * min(1.5 * dt / context->method->dt, 1)), 1);
    for (int64_t part = 1; part <= parts; part++)
        TRY(step_between(&stepping, context->counters->time,
                         part < parts ? start + dt * (double)part / (double)parts : time));
    const Solution solution = solver_solution(solver);
    return monitor_step(monitor, &solution, dt, context->counters->step - first_step > parts);
}
