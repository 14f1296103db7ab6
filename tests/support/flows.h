// Small flows that the unit tests set up and run through the solver.
#pragma once

#include "scheme/solver.h"
#include "setup/resolve.h"
#include "support/unit.h"

// A resolved flow with its solver. It must not move.
typedef struct {
    Comm comm;
    Flow flow;
    Method method;
    Setup setup;
    Solver *solver;
} TestRun;

static inline double constant_at(double x1, double x2, double t, void *value) {
    (void)x1, (void)x2, (void)t;
    return *(const double *)value;
}

static inline Field constant_field(const double *value) {
    return (Field){constant_at, (void *)value, true, "a constant", .constant_along = {true, true}};
}

static inline void test_run_resolve(TestRun *run, MPI_Comm comm, Flow flow, Method method) {
    *run = (TestRun){.comm = comm_wrap(comm), .flow = flow, .method = method};
    if (method_resolve(&run->comm, &run->flow, &run->method, NO_BOUNDS, &run->setup) != OK)
        fail_msg("%s", run->comm.error.message);
}

static inline void test_run_create_solver(TestRun *run) {
    assert_int_equal(solver_create(&run->comm, &run->flow, &run->method, 0, &run->solver), OK);
}

// Takes steps of the method's dt until there have been `steps` in all.
static inline void test_run_step_to(TestRun *run, int64_t steps) {
    for (int64_t step = solver_context(run->solver)->counters->step + 1; step <= steps; step++)
        if (solver_step(run->solver, (double)step * run->method.dt) != OK)
            fail_msg("%s", run->comm.error.message);
}

static inline Complex test_run_velocity(TestRun *run, Complex place) {
    const Solution solution = solver_solution(run->solver);
    const double x1 = creal(place), x2 = cimag(place);
    double u1, u2;
    assert_int_equal(solution_velocity(&solution, targets_at(1, &x1, &x2, &u1, &u2)), OK);
    return complex_of(u1, u2);
}

static inline void test_run_release(TestRun *run) {
    solver_destroy(run->solver);
    setup_release(&run->setup);
}
