// Extends the command for tests, through the linker's --wrap, so the product needs no hook.
//
// The registry gains three rows, which come first so that every other output changes its offset.
// TEST_REQUEST names an output to request.
#include <string.h>

#include "driver/plan.h"

static Status momentum_flux(Diagnostics *diagnostics, const Solution *solution, SamplePoints points,
                            double *const values[]) {
    Comm *comm = solution->context->comm;
    double *u2 = buffer_reserve(&comm->error, &diagnostics->scratch, points.count, sizeof *u2);
    TRY(comm_check_error(comm));
    TRY(solution_velocity(solution, targets_at(points.count, points.x1, points.x2, values[0], u2)));
    for (int64_t i = 0; i < points.count; i++)
        values[0][i] *= u2[i];
    return OK;
}

static Status ages(Diagnostics *diagnostics, const Solution *solution, SamplePoints points,
                   double *const values[]) {
    (void)diagnostics, (void)points;
    const Particles *sets = solution->population->sets;
    const double time = solution->context->counters->time;
    *values[0] =
        time * (double)comm_sum(solution->context->comm, sets[CARRIED].count + sets[SHEET].count);
    *values[1] = solution->context->flow->nu * time;
    return OK;
}

static const Quantity ADDED[] = {
    {"flux", "momentum flux u1 u2", FIELD, momentum_flux, PROBED | AVERAGED | ODD_IN_X2, NULL},
    {"particle_time", "number of particles times t", HISTORY_VALUE, ages, 0, NULL},
    {"viscous_time", "viscosity times t", HISTORY_VALUE, ages, ON_REQUEST, NULL},
};

// NOLINTBEGIN: the linker chooses these names
Registry __real_registry_tables(void);
Status __real_plan_make(Comm *comm, Job *job, Plan *plan);

Registry __wrap_registry_tables(void) {
    static Quantity quantities[MAX_OUTPUTS];
    Registry registry = __real_registry_tables();
    memcpy(quantities, ADDED, sizeof ADDED);
    memcpy(quantities + COUNT_OF(ADDED), registry.quantities,
           (size_t)registry.quantity_count * sizeof *quantities);
    registry.quantities = quantities;
    registry.quantity_count += COUNT_OF(ADDED);
    return registry;
}

Status __wrap_plan_make(Comm *comm, Job *job, Plan *plan) {
    static const char *requested[2];
    requested[0] = getenv("TEST_REQUEST");
    job->requested_outputs = requested;
    return __real_plan_make(comm, job, plan);
}
// NOLINTEND
