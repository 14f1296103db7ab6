// Tests the measured integrals against exact ones, and the removal of the noise from them.
#include "diagnostics/diagnostics.h"
#include "scheme/solver.h"
#include "setup/resolve.h"
#include "support/unit.h"

static const double THIN = 0.02, EULER_GAMMA = 0.5772156649015329;

static double wall_layer(double x1, double x2, double t, void *context) {
    (void)t, (void)context;
    return exp(x2 / THIN) * (1 + cos(2 * PI * x1));
}

// A vortex of unit circulation and radius 0.2, at the depth that `context` points to.
static double gaussian(double x1, double x2, double t, void *context) {
    (void)t;
    return exp(-(square(x1) + square(x2 + *(double *)context)) / 0.04) / (0.04 * PI);
}

// The set-up of the latest flow.
static Setup setup;

static Solver *started(Comm *comm, Flow flow, Method method, int64_t replica) {
    setup_release(&setup);
    Solver *solver = NULL;
    if (method_resolve(comm, &flow, &method, NO_BOUNDS, &setup) != OK ||
        solver_create(comm, &flow, &method, replica, &solver) != OK || solver_start(solver) != OK)
        fail_msg("%s", comm->error.message);
    return solver;
}

typedef struct {
    double energy, enstrophy, circulation, slip;
} Totals;

static Totals totals_of(Solver *solver) {
    Totals totals;
    Diagnostics diagnostics = {0};
    const Solution solution = solver_solution(solver);
    const NamedValues wanted[] = {{"energy", &totals.energy},
                                  {"enstrophy", &totals.enstrophy},
                                  {"circulation", &totals.circulation},
                                  {"slip", &totals.slip}};
    assert_int_equal(measure(&diagnostics, &solution, HISTORY_VALUE, (SamplePoints){0}, wanted,
                             COUNT_OF(wanted)),
                     OK);
    diagnostics_release(&diagnostics);
    return totals;
}

// The blob is as wide as the layer, and would smear it badly.
static void a_layer_is_measured_up_to_the_wall(void **state) {
    (void)state;
    Comm comm = comm_wrap(MPI_COMM_WORLD);
    const Flow flow = {.nu = 1,
                       .t_end = 1,
                       .domain.period = 1,
                       .box = {-0.5, 0.5, -15 * THIN, 0},
                       .omega0.density.at = wall_layer};
    Solver *solver = started(&comm, flow, (Method){.particles = 200000, .blob = 1.5 * THIN}, 0);
    const Totals totals = totals_of(solver);
    const double k = 2 * PI;
    assert_within(totals.circulation / THIN, 1, 1e-3);
    assert_within(totals.enstrophy / (0.375 * THIN), 1, 2e-3);
    assert_within(totals.energy / (pow(THIN, 3) * (0.25 + 0.125 / square(1 + k * THIN))), 1, 2e-3);

    double omega[4];
    const SamplePoints points = {4, (double[]){0, 0.25, 0, 0.25}, (double[]){-THIN, -THIN, 0, 0}};
    Diagnostics diagnostics = {0};
    const Solution solution = solver_solution(solver);
    assert_int_equal(
        measure(&diagnostics, &solution, FIELD, points, &(NamedValues){"omega", omega}, 1), OK);
    diagnostics_release(&diagnostics);
    const double exact[4] = {2 / exp(1), 1 / exp(1), 2, 1};
    for (int i = 0; i < 4; i++)
        assert_within(omega[i] / exact[i], 1, 0.05);
    solver_destroy(solver);
}

static void a_vortex_has_its_energy_at_any_depth(void **state) {
    (void)state;
    Comm comm = comm_wrap(MPI_COMM_WORLD);
    for (int d = 0; d < 3; d++) {
        double depth = 1.2 * pow(6, d);
        const Flow flow = {.nu = 1e-6,
                           .t_end = 1,
                           .box = {-1, 1, -depth - 1, 0},
                           .omega0.density = {.at = gaussian, .context = &depth}};
        Solver *solver = started(&comm, flow, (Method){.particles = 30000, .blob = 0.1}, 0);
        const double energy = (log(2 * depth / 0.2) + (EULER_GAMMA - log(2)) / 2) / (4 * PI);
        assert_within(totals_of(solver).energy / energy, 1, 4e-3);
        assert_within(totals_of(solver).enstrophy * 4 * PI * 0.04, 1, 2e-3);
        // After a step there is a thin layer all along the wall too, which holds next to no energy.
        assert_int_equal(solver_step(solver, 1e-3), OK);
        assert_within(totals_of(solver).energy / energy, 1, 4e-3);
        solver_destroy(solver);
    }
}

// With so few particles, the noise's own enstrophy is ten standard errors and more.
static void the_noise_is_taken_out_of_the_enstrophy(void **state) {
    (void)state;
    enum { REPLICAS = 24 };
    Comm world = comm_wrap(MPI_COMM_WORLD), comm = comm_wrap(MPI_COMM_SELF);
    double depth = 2;
    const Flow flow = {.nu = 0.02,
                       .t_end = 0.5,
                       .box = {-0.8, 0.8, -2.8, 0},
                       .omega0.density = {.at = gaussian, .context = &depth}};
    const Method lattice = {.scheme = SCHEME_1, .lattice_h = {0.06, 0.06, 0.06}};
    Method methods[] = {
        {.particles = 2000}, {.particles = 400, .noise = NOISE_INDEPENDENT}, lattice, lattice};
    methods[3].copies = 3;
    for (int m = 0; m < COUNT_OF(methods); m++) {
        methods[m].blob = 0.12;
        methods[m].wall = WALL_NONE;
        const int steps = m == 0 ? 100 : 10;
        Flow surveyed = flow;
        setup_release(&setup);
        assert_int_equal(method_resolve(&comm, &surveyed, &methods[m], NO_BOUNDS, &setup), OK);
        double mean = 0, squares = 0;
        for (int replica = world.rank; replica < REPLICAS; replica += world.size) {
            Solver *solver = NULL;
            if (solver_create(&comm, &surveyed, &methods[m], replica, &solver) != OK ||
                solver_start(solver) != OK)
                fail_msg("%s", comm.error.message);
            for (int step = 1; step <= steps; step++)
                assert_int_equal(solver_step(solver, step * flow.t_end / steps), OK);
            const double excess = totals_of(solver).enstrophy * 4 * PI * 0.08 - 1;
            mean += excess / REPLICAS;
            squares += square(excess) / REPLICAS;
            solver_destroy(solver);
        }
        comm_allreduce(&world, &mean, 1, MPI_DOUBLE, MPI_SUM);
        comm_allreduce(&world, &squares, 1, MPI_DOUBLE, MPI_SUM);
        // Independent particles would add 7 % in the first case. The estimate for stratified ones
        // is not exact, and may leave a fifth of that.
        assert_within(mean, 0,
                      4 * sqrt((squares - square(mean)) / REPLICAS) + (m == 0 ? 0.014 : 0));
    }
}

MAIN_WITH_MPI(cmocka_unit_test(a_layer_is_measured_up_to_the_wall),
              cmocka_unit_test(a_vortex_has_its_energy_at_any_depth),
              cmocka_unit_test(the_noise_is_taken_out_of_the_enstrophy))
