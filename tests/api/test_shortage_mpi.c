// Whichever allocation fails, on whichever rank, all ranks return the same failure and none hangs.
#include "diagnostics/diagnostics.h"
#include "scheme/solver.h"
#include "setup/resolve.h"
#include "support/unit.h"

static int64_t allocations_left = -1;

// NOLINTBEGIN: the linker's --wrap gives these names
void *__real_calloc(size_t items, size_t size);
void *__real_realloc(void *block, size_t size);

void *__wrap_calloc(size_t items, size_t size) {
    return allocations_left-- == 0 ? NULL : __real_calloc(items, size);
}

void *__wrap_realloc(void *block, size_t size) {
    return allocations_left-- == 0 ? NULL : __real_realloc(block, size);
}
// NOLINTEND

static double one(double x1, double x2, double t, void *context) {
    (void)x1, (void)x2, (void)t, (void)context;
    return 1;
}

static Status run_briefly(Comm *comm, const Flow *flow, const Method *method) {
    Solver *solver;
    Diagnostics diagnostics = {0};
    TRY(solver_create(comm, flow, method, 0, &solver));
    if (solver_start(solver) == OK && solver_step(solver, method->dt) == OK &&
        solver_step(solver, 2 * method->dt) == OK) {
        const Solution solution = solver_solution(solver);
        OutputLayout layout = {0};
        output_layout_complete(&layout, flow, NULL);
        double row[MAX_OUTPUTS];
        measure_history_row(&diagnostics, &solution, &layout, row);
    }
    diagnostics_release(&diagnostics);
    solver_destroy(solver);
    return comm->error.status;
}

// Each allocation is tried, on the ranks in turn.
static void try_shortages(Flow flow, Method method) {
    Comm comm = comm_wrap(MPI_COMM_WORLD);
    Setup setup = {0};
    assert_int_equal(method_resolve(&comm, &flow, &method, NO_BOUNDS, &setup), OK);
    int trial = 0;
    for (int64_t spared = 0; spared < comm.size; trial++) {
        comm.error = (Error){0};
        const bool is_short = trial % comm.size == comm.rank;
        allocations_left = is_short ? trial : -1;
        const Status status = run_briefly(&comm, &flow, &method);
        const bool has_failed = comm_sum(&comm, is_short && allocations_left < 0) > 0;
        allocations_left = -1;
        assert_int_equal(status, has_failed ? FAILED : OK);
        spared += !has_failed;
    }
    assert_true(trial > 50);
    setup_release(&setup);
}

static void beside_the_flat_wall(void **state) {
    (void)state;
    static const Vortex VORTICES[] = {{-0.2, -0.3, 1}, {0.1, -0.2, -1}, {0.6, -0.9, 0.5}};
    for (EvaluatorChoice evaluator = 0; evaluator < EVALUATOR_COUNT; evaluator++)
        try_shortages((Flow){.nu = 0.05,
                             .t_end = 1,
                             .domain.period = evaluator % 2 ? 2 : 0,
                             .vortices = VORTICES,
                             .vortex_count = COUNT_OF(VORTICES)},
                      (Method){.particles = 1500,
                               .dt = 0.02,
                               .blob = 0.2,
                               .velocity = evaluator,
                               .integrator = evaluator % 2 ? INTEGRATOR_AB2 : INTEGRATOR_HEUN});
}

static void beside_a_body(void **state) {
    (void)state;
    const Outline square = {4, (Complex[]){-1 - I, 1 - I, 1 + I, -1 + I}};
    try_shortages(
        (Flow){.nu = 0.1,
               .t_end = 1,
               .domain = {.fluid = FLUID_EVERYWHERE, .shapes = {&square, 1}},
               .stream = {{.at = one, .name = "-stream", .steady = true}}},
        (Method){.particles = 1000, .dt = 0.1, .blob = 0.5, .corner_refinement = 2, .wake = 0.3});
}

static void in_the_papers_schemes(void **state) {
    (void)state;
    for (int lifts = 0; lifts < 2; lifts++)
        try_shortages((Flow){.nu = 0.1,
                             .t_end = 1,
                             .domain.period = 1,
                             .box = {-0.5, 0.5, -1, 0},
                             .theta = {.at = one, .name = "-theta", .steady = true}},
                      (Method){.scheme = SCHEME_1,
                               .lattice_h = {0.25, 0.25, 0.1},
                               .lattice_n = {2, 2, 4},
                               .wall = WALL_GIVEN,
                               .layer = 0.6 * lifts,
                               .dt = 0.02,
                               .velocity = EVALUATOR_DIRECT});
}

MAIN_WITH_MPI(cmocka_unit_test(beside_the_flat_wall), cmocka_unit_test(beside_a_body),
              cmocka_unit_test(in_the_papers_schemes))
