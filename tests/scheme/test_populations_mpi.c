// A second population beside the vorticity: a passive scalar with its own diffusivity, source and
// boundary condition, against exact solutions.
#include "boundary/diffusion.h"
#include "scheme/field_source.h"
#include "support/flows.h"
#include "support/saved.h"

enum { PARTICLES = 4000, STEPS = 10 };
static const double DT = 0.02, END = STEPS * DT, NU = 0.01, KAPPA = 0.07, SIGMAS = 4;
static const VorticityField NO_FIELD = {0};

// Adds a scalar that starts as a unit weight at `start`.
static Population *add_scalar(TestRun *run, const Vortex *start) {
    Population *scalar = solver_add_population(run->solver, "scalar", KAPPA);
    assert_non_null(scalar);
    scalar->sources[VOLUME_SOURCE] =
        field_source_create(scalar, (PrescribedFields){&NO_FIELD, &NO_FIELD, start, 1});
    return scalar;
}

typedef struct {
    double weight, x1, squares; // Σw, Σw x1 and Σw x2²
} Moments;

static Moments moments_of_particles(Comm *comm, const Particles *particles) {
    Moments sums = {0};
    for (int64_t i = 0; i < particles->count; i++) {
        sums.weight += particles->gamma[i];
        sums.x1 += particles->gamma[i] * particles->x1[i];
        sums.squares += particles->gamma[i] * square(particles->x2[i]);
    }
    comm_allreduce(comm, &sums, 3, MPI_DOUBLE, MPI_SUM);
    return sums;
}

// A weak vortex in a stream, far from the scalar.
static void resolve_stream(TestRun *run, MPI_Comm comm, IntegratorChoice integrator) {
    static const double SPEED = 2;
    static const Vortex VORTEX = {0, 5, 1e-3};
    test_run_resolve(run, comm,
                     (Flow){.nu = NU,
                            .t_end = END,
                            .domain.fluid = FLUID_EVERYWHERE,
                            .stream = {constant_field(&SPEED)},
                            .vortices = &VORTEX,
                            .vortex_count = 1},
                     (Method){.particles = PARTICLES,
                              .dt = DT,
                              .blob = 0.1,
                              .integrator = integrator,
                              .velocity = EVALUATOR_DIRECT});
    test_run_create_solver(run);
}

static const Vortex AT_ORIGIN = {0, 0, 1};

// The tolerances are those of independent particles, which stratified ones beat.
static void a_scalar_is_advected_and_diffuses_at_its_own_rate(void **state) {
    (void)state;
    const IntegratorChoice integrators[] = {INTEGRATOR_HEUN, INTEGRATOR_AB2};
    for (int i = 0; i < COUNT_OF(integrators); i++) {
        TestRun run, without;
        resolve_stream(&run, MPI_COMM_WORLD, integrators[i]);
        resolve_stream(&without, MPI_COMM_WORLD, integrators[i]);
        const Population *scalar = add_scalar(&run, &AT_ORIGIN);
        assert_int_equal(solver_start(run.solver), OK);
        assert_int_equal(solver_start(without.solver), OK);
        test_run_step_to(&run, STEPS);
        test_run_step_to(&without, STEPS);

        const Moments moments = moments_of_particles(&run.comm, &scalar->sets[CARRIED]);
        const double variance = 2 * KAPPA * END;
        assert_within(moments.weight, 1, 2. / PARTICLES);
        assert_within(moments.x1, 2 * END, SIGMAS * sqrt(variance / PARTICLES));
        assert_within(moments.squares, variance, SIGMAS * variance * sqrt(2. / PARTICLES));

        // It is a thousand times as strong as the vortex, and induces nothing.
        const Complex beside = 2 * END + 0.3 * I;
        assert_within(cabs(test_run_velocity(&run, beside) - test_run_velocity(&without, beside)),
                      0, 1e-8);
        test_run_release(&run);
        test_run_release(&without);
    }
}

static void absorb_all(Condition *condition, Moves moves, const Contact *contacts, int count,
                       double diffusion, double *chances) {
    (void)condition, (void)moves;
    for (const Contact *contact = contacts; contact < contacts + count; contact++)
        chances[contact->move] *= survival_probability(contact->from, contact->to, diffusion);
}

static void destroy_nothing(Condition *condition) {
    (void)condition;
}

// With the value 0 on the wall, erf(d / 2√(κt)) of a weight at the depth d is left.
static void a_scalar_has_its_own_condition_on_the_wall(void **state) {
    (void)state;
    static const ConditionOps DIRICHLET = {.absorb = absorb_all, .destroy = destroy_nothing};
    static const Vortex START = {0, -0.15, 1};
    static const double SPEED = 1;
    Condition condition = {&DIRICHLET};
    TestRun run;
    test_run_resolve(
        &run, MPI_COMM_WORLD,
        (Flow){.nu = NU, .t_end = END, .domain.period = 1, .stream = {constant_field(&SPEED)}},
        (Method){.particles = PARTICLES, .dt = DT});
    test_run_create_solver(&run);
    Population *scalar = add_scalar(&run, &START);
    assert_int_equal(
        conditions_add(scalar->conditions, &condition, (Range){run.flow.patches->flat_wall, 1}),
        OK);
    assert_int_equal(solver_start(run.solver), OK);
    test_run_step_to(&run, STEPS);

    const double left = erf(-START.x2 / (2 * sqrt(KAPPA * END)));
    assert_within(moments_of_particles(&run.comm, &scalar->sets[CARRIED]).weight, left,
                  SIGMAS * sqrt(left * (1 - left) / PARTICLES));
    // The vorticity meanwhile has no slip, and makes a Stokes layer.
    assert_within(creal(test_run_velocity(&run, -0.06 * I)), erf(0.06 / (2 * sqrt(NU * END))),
                  SIGMAS * 0.5 / sqrt(PARTICLES) + 0.01);
    test_run_release(&run);
}

static void describe_solver(void *solver, Archive *archive) {
    solver_serialize(solver, archive);
}

static void a_scalar_keeps_its_bits_through_a_restart_on_other_ranks(void **state) {
    (void)state;
    TestRun unbroken, resumed;
    resolve_stream(&unbroken, MPI_COMM_WORLD, INTEGRATOR_AB4);
    resolve_stream(&resumed, MPI_COMM_SELF, INTEGRATOR_AB4);
    const Particles *part = &add_scalar(&unbroken, &AT_ORIGIN)->sets[CARRIED],
                    *whole = &add_scalar(&resumed, &AT_ORIGIN)->sets[CARRIED];
    assert_int_equal(solver_start(unbroken.solver), OK);
    test_run_step_to(&unbroken, 3);
    assert_int_equal(pass_through_file((Serialized){describe_solver, unbroken.solver},
                                       &resumed.comm,
                                       (Serialized){describe_solver, resumed.solver}),
                     OK);
    test_run_step_to(&unbroken, 6);
    test_run_step_to(&resumed, 6);
    assert_int_equal(whole->count, comm_sum(&unbroken.comm, part->count));
    assert_true(whole->count > PARTICLES / 2);
    assert_memory_equal(whole->x1 + part->first, part->x1, (size_t)part->count * sizeof(double));
    test_run_release(&unbroken);
    test_run_release(&resumed);
}

static void a_full_list_of_batches_fails_and_does_not_overflow(void **state) {
    (void)state;
    BatchList list = {0};
    Error error = {0};
    for (int b = 0; b <= MAX_BATCHES; b++) {
        assert_int_equal(error.status, OK);
        batch_list_add(&list, (Batch){0}, &error);
    }
    assert_int_equal(error.status, FAILED);
    assert_int_equal(list.count, MAX_BATCHES);
}

MAIN_WITH_MPI(cmocka_unit_test(a_scalar_is_advected_and_diffuses_at_its_own_rate),
              cmocka_unit_test(a_scalar_has_its_own_condition_on_the_wall),
              cmocka_unit_test(a_scalar_keeps_its_bits_through_a_restart_on_other_ranks),
              cmocka_unit_test(a_full_list_of_batches_fails_and_does_not_overflow))
