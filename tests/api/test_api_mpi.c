#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>
#include <math.h>

#include "eddywalk.h"

static double stream(double x1, double x2, double t, void *speed) {
    (void)x1, (void)x2, (void)t;
    return *(const double *)speed;
}

static eddywalk_setup sudden_start(double *speed) {
    eddywalk_setup setup = eddywalk_defaults();
    setup.nu = 0.1;
    setup.t_end = 0.1;
    setup.period = 1;
    setup.stream = stream;
    setup.context = speed;
    setup.particles = 2000;
    setup.dt = 0.01;
    return setup;
}

static eddywalk_simulation *create(MPI_Comm mpi_comm, double *speed) {
    const eddywalk_setup setup = sudden_start(speed);
    eddywalk_simulation *simulation;
    assert_int_equal(eddywalk_create(mpi_comm, &setup, &simulation), EDDYWALK_OK);
    return simulation;
}

static double u1_at_depth(eddywalk_simulation *simulation, double depth) {
    double u1, u2;
    assert_int_equal(eddywalk_velocity(simulation, 1, &(double){0}, &(double){-depth}, &u1, &u2),
                     EDDYWALK_OK);
    return u1;
}

static void two_at_once_agree_to_the_bit_on_any_ranks(void **state) {
    (void)state;
    double speed = 1;
    eddywalk_simulation *shared = create(MPI_COMM_WORLD, &speed);
    eddywalk_simulation *alone = create(MPI_COMM_SELF, &speed);
    for (int step = 0; step < 10; step++) {
        assert_int_equal(eddywalk_step(shared), EDDYWALK_OK);
        assert_int_equal(eddywalk_step(alone), EDDYWALK_OK);
        u1_at_depth(alone, 0.3); // sampling must change nothing
    }
    assert_true(u1_at_depth(shared, 0.1) == u1_at_depth(alone, 0.1));
    assert_true(fabs(u1_at_depth(shared, 0.1) - erf(0.5)) < 0.1);
    eddywalk_destroy(shared);
    eddywalk_destroy(alone);
}

static void the_particles_carry_the_stream(void **state) {
    (void)state;
    enum { ROOM = 20000 };
    static double x2[ROOM], circulation[ROOM];
    double speed = 2, total = 0;
    eddywalk_simulation *simulation = create(MPI_COMM_WORLD, &speed);
    assert_int_equal(eddywalk_advance(simulation, 0.035), EDDYWALK_OK);
    assert_true(eddywalk_time(simulation) == 0.035);
    const int64_t count = eddywalk_particles(simulation, 1, NULL, x2, circulation);
    assert_true(count <= ROOM && circulation[1] == 0);
    assert_int_equal(eddywalk_particles(simulation, ROOM, NULL, x2, circulation), count);
    for (int64_t i = 0; i < count; i++) {
        assert_true(x2[i] <= 0);
        total += circulation[i];
    }
    MPI_Allreduce(MPI_IN_PLACE, &total, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
    assert_true(fabs(total - speed) < 0.05);
    eddywalk_destroy(simulation);
}

static void a_refusal_on_one_rank_reaches_all_and_does_no_harm(void **state) {
    (void)state;
    int rank;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    double speed = 1, u;
    eddywalk_simulation *simulation = create(MPI_COMM_WORLD, &speed);
    assert_int_equal(eddywalk_velocity(simulation, rank == 0, &speed, &(double){NAN}, &u, &u),
                     EDDYWALK_BAD_INPUT);
    assert_non_null(strstr(eddywalk_message(simulation), "not in the fluid"));
    assert_int_equal(eddywalk_advance(simulation, -1), EDDYWALK_BAD_INPUT);
    assert_int_equal(eddywalk_advance(simulation, NAN), EDDYWALK_BAD_INPUT);
    assert_int_equal(eddywalk_step(simulation), EDDYWALK_OK);
    assert_string_equal(eddywalk_message(simulation), "");
    speed = NAN;
    assert_int_equal(eddywalk_advance(simulation, 0.05), EDDYWALK_FAILED);
    speed = 1;
    assert_int_equal(eddywalk_step(simulation), EDDYWALK_FAILED);
    eddywalk_destroy(simulation);
}

static double swirl(double x1, double x2, double t, void *context) {
    (void)t, (void)context;
    return 20 * exp(-(x1 * x1 + (x2 + 0.5) * (x2 + 0.5)) / 0.04);
}

static double speed_after(const double *times, int count) {
    eddywalk_setup setup = sudden_start(NULL);
    setup.nu = 0.01;
    setup.stream = NULL;
    setup.omega0 = swirl;
    setup.box[0] = -0.5, setup.box[1] = 0.5, setup.box[2] = 1;
    setup.particles = 50000;
    eddywalk_simulation *simulation;
    assert_int_equal(eddywalk_create(MPI_COMM_WORLD, &setup, &simulation), EDDYWALK_OK);
    for (int step = 0; step < 10; step++)
        assert_int_equal(eddywalk_step(simulation), EDDYWALK_OK);
    for (int i = 0; i < count; i++)
        assert_int_equal(eddywalk_advance(simulation, times[i]), EDDYWALK_OK);
    const double u1 = u1_at_depth(simulation, 0.7);
    eddywalk_destroy(simulation);
    return u1;
}

// Ten steps of 0.01 fall short of 0.1 by a rounding error. The noise is about 0.5 %.
static void a_sliver_of_a_step_does_no_harm(void **state) {
    (void)state;
    const double plain = speed_after((double[]){0.2}, 1);
    assert_true(fabs(speed_after((double[]){0.1, 0.2}, 2) / plain - 1) < 0.02);
    assert_true(fabs(speed_after((double[]){0.1 + 1e-7, 0.2}, 2) / plain - 1) < 0.02);
}

static double one(double x1, double x2, double t, void *context) {
    (void)x1, (void)x2, (void)t, (void)context;
    return 1;
}

// A force along the wall, above it, drives the fluid past a square, whose base is at x2 = 1.
static void a_body_feels_the_stream_and_the_pressure(void **state) {
    (void)state;
    const eddywalk_outline square = {4, (double[]){0, 1, 1, 0}, (double[]){1, 1, 2, 2}};
    eddywalk_setup setup = sudden_start(NULL);
    setup.period = 6, setup.fluid = EDDYWALK_FLUID_ABOVE, setup.stream = NULL, setup.force_1 = one;
    setup.box[0] = -3, setup.box[1] = 3, setup.box[2] = 3;
    setup.bodies = &square, setup.body_count = 1, setup.blob = 0.2, setup.corner_refinement = 1;
    eddywalk_simulation *simulation;
    assert_int_equal(eddywalk_create(MPI_COMM_WORLD, &setup, &simulation), EDDYWALK_OK);
    assert_int_equal(eddywalk_advance(simulation, 0.1), EDDYWALK_OK);
    assert_true(fabs(u1_at_depth(simulation, -30) - 0.1) < 0.002);

    enum { POINTS = 40 };
    double force[3], x1[POINTS], x2[POINTS], theta[POINTS], pressure[POINTS], drag = 0;
    assert_int_equal(eddywalk_surface_points(simulation, 0), POINTS);
    assert_int_equal(eddywalk_force(simulation, 0, force), EDDYWALK_OK);
    assert_int_equal(eddywalk_surface(simulation, 0, x1, x2, theta, pressure), EDDYWALK_OK);
    for (int i = 0; i < POINTS; i++)
        drag += 0.1 * (pressure[i] * ((x1[i] == 0) - (x1[i] == 1)) +
                       setup.nu * theta[i] * ((x2[i] == 1) - (x2[i] == 2)));
    // Its added mass is 1.19. Near the corners the force has a shear that θ does not show.
    assert_true(force[0] > 1.19 && fabs(drag / force[0] - 1) < 0.025);
    assert_true(fabs(force[2] / force[0] + 1.5) < 0.1);
    assert_int_equal(eddywalk_force(simulation, 1, force), EDDYWALK_BAD_INPUT);
    assert_int_equal(eddywalk_velocity(simulation, 1, &(double){0.5}, &(double){1.5}, x1, x2),
                     EDDYWALK_BAD_INPUT);
    eddywalk_destroy(simulation);
}

// What a program that was built against the first release passes in.
static void members_beyond_the_size_are_not_read(void **state) {
    (void)state;
    double speed = 1;
    eddywalk_setup setup = sudden_start(&speed);
    setup.size = offsetof(eddywalk_setup, replica) + sizeof setup.replica;
    setup.body_count = -1;
    eddywalk_simulation *simulation;
    assert_int_equal(eddywalk_create(MPI_COMM_WORLD, &setup, &simulation), EDDYWALK_OK);
    assert_int_equal(eddywalk_surface_points(simulation, 0), 0);
    eddywalk_destroy(simulation);
}

static void a_bad_setup_is_explained(void **state) {
    (void)state;
    double speed = 1;
    eddywalk_setup setups[] = {sudden_start(&speed), sudden_start(&speed), sudden_start(&speed)};
    setups[0].nu = 0;
    setups[1].size = 0;
    setups[2].size += 8;
    const char *const causes[] = {"nu", "eddywalk_defaults", "later"};
    for (int i = 0; i < 3; i++) {
        eddywalk_simulation *simulation;
        assert_int_equal(eddywalk_create(MPI_COMM_WORLD, &setups[i], &simulation),
                         EDDYWALK_BAD_INPUT);
        assert_int_equal(eddywalk_step(simulation), EDDYWALK_FAILED);
        assert_non_null(strstr(eddywalk_message(simulation), causes[i]));
        eddywalk_destroy(simulation);
    }
}

int main(int argc, char **argv) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(two_at_once_agree_to_the_bit_on_any_ranks),
        cmocka_unit_test(the_particles_carry_the_stream),
        cmocka_unit_test(a_refusal_on_one_rank_reaches_all_and_does_no_harm),
        cmocka_unit_test(a_sliver_of_a_step_does_no_harm),
        cmocka_unit_test(a_body_feels_the_stream_and_the_pressure),
        cmocka_unit_test(members_beyond_the_size_are_not_read),
        cmocka_unit_test(a_bad_setup_is_explained)};
    MPI_Init(&argc, &argv);
    const int failures = cmocka_run_group_tests(tests, NULL, NULL);
    MPI_Finalize();
    return failures;
}
