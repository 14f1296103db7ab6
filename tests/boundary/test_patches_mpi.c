// Patches with velocities of their own, and bodies that are placed by their poses.
#include "geometry/shapes.h"
#include "support/flows.h"
#include "support/saved.h"

static const double ONE = 1;

static double second_wall_alone(double x1, double x2, double t, void *context) {
    (void)x1, (void)t, (void)context;
    return x2 < -0.5;
}

static void a_velocity_on_one_patch_is_as_a_formula_that_singles_it_out(void **state) {
    (void)state;
    const Flow couette = {
        .nu = 0.1,
        .t_end = 1,
        .domain = {1, .fluid = FLUID_BELOW, .channel = 1},
        .wall_velocity = {{second_wall_alone, .steady = true, .name = "-wall_u1"}}};
    const Method method = {.particles = 1000, .dt = 0.05, .blob = 0.1};
    TestRun runs[2];
    for (int r = 0; r < 2; r++)
        test_run_resolve(&runs[r], MPI_COMM_WORLD, couette, method);
    assert_int_equal(runs[1].flow.patches->count, 2);
    runs[1].flow.wall_velocity[0] = (Field){0};
    runs[1].setup.patch_velocity[0] = (PatchVelocity){{constant_field(&ONE)}};
    runs[1].setup.patch_velocity[runs[1].flow.patches->flat_wall] = (PatchVelocity){0};

    double speeds[2];
    for (int r = 0; r < 2; r++) {
        test_run_create_solver(&runs[r]);
        assert_int_equal(solver_start(runs[r].solver), OK);
        test_run_step_to(&runs[r], 4);
        speeds[r] = creal(test_run_velocity(&runs[r], -0.85 * I));
        test_run_release(&runs[r]);
    }
    assert_within(speeds[1], speeds[0], 0);
    assert_within(speeds[1], erfc(0.15 / (2 * sqrt(0.1 * 0.2))), 4 * 0.5 / sqrt(1000));
}

// An ellipse with the half axes A and B, about the origin, in a unit stream along x1.
static const double A = 1, B = 0.5;
static const Pose POSE = {3 + 1 * I, 0.6};

static void resolve_ellipse(TestRun *run, MPI_Comm comm, const Outline *ellipse) {
    test_run_resolve(run, comm,
                     (Flow){.nu = 0.05,
                            .t_end = 1,
                            .domain = {.fluid = FLUID_EVERYWHERE, .shapes = {ellipse, 1}},
                            .stream = {constant_field(&ONE)}},
                     (Method){.particles = 1500, .dt = 0.05, .blob = 0.15});
    test_run_create_solver(run);
}

// By the Joukowski map z = ζ + c²/ζ, in the ellipse's own axes.
static Complex potential_flow_at(Complex place) {
    const Complex turn = cexp(I * POSE.angle), z = (place - POSE.shift) / turn;
    const double c = sqrt(A * A - B * B) / 2, radius = (A + B) / 2;
    const Complex zeta = (z + csqrt(z - 2 * c) * csqrt(z + 2 * c)) / 2;
    return turn *
           conj((turn - square(radius) / (turn * zeta * zeta)) / (1 - c * c / (zeta * zeta)));
}

static void describe_solver(void *solver, Archive *archive) {
    solver_serialize(solver, archive);
}

static void a_body_acts_where_its_pose_puts_it_and_stays_there_on_a_restart(void **state) {
    (void)state;
    Outline ellipse = {0};
    assert_int_equal(shape_ellipse(A, B, &ellipse, &(Error){0}), OK);
    TestRun placed, resumed;
    resolve_ellipse(&placed, MPI_COMM_WORLD, &ellipse);
    resolve_ellipse(&resumed, MPI_COMM_SELF, &ellipse);
    assert_int_equal(solver_place_bodies(placed.solver, &POSE), OK);
    assert_int_equal(solver_start(placed.solver), OK);
    const Domain *domain = &solver_context(placed.solver)->flow->domain;
    assert_true(domain_is_fluid(domain, 0, 0) && !domain_is_fluid(domain, 3, 1));
    for (int i = 0; i < 8; i++) {
        const Complex place = POSE.shift + 1.3 * cexp(I * i);
        assert_within(cabs(test_run_velocity(&placed, place) - potential_flow_at(place)), 0, 5e-3);
    }

    test_run_step_to(&placed, 2);
    assert_int_equal(pass_through_file((Serialized){describe_solver, placed.solver}, &resumed.comm,
                                       (Serialized){describe_solver, resumed.solver}),
                     OK);
    test_run_step_to(&placed, 4);
    test_run_step_to(&resumed, 4);
    const Complex behind = POSE.shift + 1.2;
    assert_within(cabs(test_run_velocity(&placed, behind) - test_run_velocity(&resumed, behind)), 0,
                  0);
    test_run_release(&placed);
    test_run_release(&resumed);
    outline_release(&ellipse);
}

static void poses_at_which_bodies_overlap_are_refused(void **state) {
    (void)state;
    const Outline triangles[] = {{3, (Complex[]){0, 1, I}}, {3, (Complex[]){3, 4, 3 + I}}};
    TestRun run;
    test_run_resolve(&run, MPI_COMM_WORLD,
                     (Flow){.nu = 0.05,
                            .t_end = 1,
                            .domain = {.fluid = FLUID_EVERYWHERE, .shapes = {triangles, 2}},
                            .stream = {constant_field(&ONE)}},
                     (Method){.particles = 1000, .blob = 0.2});
    test_run_create_solver(&run);
    assert_int_equal(solver_place_bodies(run.solver, (Pose[]){{2.5 + 0.2 * I, 0}, {0, 0}}),
                     BAD_INPUT);
    assert_non_null(strstr(run.comm.error.message, "body 0 and body 1 overlap"));
    test_run_release(&run);
}

MAIN_WITH_MPI(cmocka_unit_test(a_velocity_on_one_patch_is_as_a_formula_that_singles_it_out),
              cmocka_unit_test(a_body_acts_where_its_pose_puts_it_and_stays_there_on_a_restart),
              cmocka_unit_test(poses_at_which_bodies_overlap_are_refused))
