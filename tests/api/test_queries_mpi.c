// What the library tells of a flow, against exact solutions, through the public header.
#include "eddywalk.h"
#include "support/unit.h"

enum { PARTICLES = 8000 };
static const double NU = 0.02, END = 0.25;

// A bound on the relative noise of a quantity to which a fraction of the particles contribute. It
// is four standard errors of independent particles, which stratified ones beat.
static double noise_of(double fraction) {
    return 4 / sqrt(fraction * PARTICLES);
}

static double one(double x1, double x2, double t, void *context) {
    (void)x1, (void)x2, (void)t, (void)context;
    return 1;
}

static eddywalk_simulation *run_to_end(eddywalk_setup setup) {
    setup.nu = NU, setup.t_end = END, setup.particles = PARTICLES, setup.dt = END / 10;
    eddywalk_simulation *simulation;
    if (eddywalk_create(MPI_COMM_WORLD, &setup, &simulation) || eddywalk_advance(simulation, END))
        fail_msg("%s", eddywalk_message(simulation));
    return simulation;
}

// Stokes's first problem has u1 = erf(|x2| / 2√(νt)), on either side of the wall.
static void a_stokes_layer_has_its_vorticity_integrals_and_drag(void **state) {
    (void)state;
    for (int side = 1; side >= -1; side -= 2) {
        eddywalk_setup setup = eddywalk_defaults();
        setup.period = 0.2, setup.stream = one;
        setup.fluid = side > 0 ? EDDYWALK_FLUID_BELOW : EDDYWALK_FLUID_ABOVE;
        eddywalk_simulation *simulation = run_to_end(setup);

        enum { PLACES = 16 };
        const double thickness = 2 * sqrt(NU * END), on_wall = 2 / sqrt(PI) / thickness;
        double x1[PLACES], x2[PLACES], omega[PLACES], theta[PLACES], mean_omega = 0, mean_theta = 0;
        for (int i = 0; i < PLACES; i++)
            x1[i] = setup.period * i / PLACES, x2[i] = -side * thickness / 2;
        assert_int_equal(eddywalk_vorticity(simulation, PLACES, x1, x2, omega), EDDYWALK_OK);
        assert_int_equal(eddywalk_wall_vorticity(simulation, PLACES, x1, theta), EDDYWALK_OK);
        for (int i = 0; i < PLACES; i++)
            mean_omega += omega[i] / PLACES, mean_theta += theta[i] / PLACES;
        assert_within(mean_omega / on_wall, side * exp(-0.25), noise_of(0.3));
        assert_within(mean_theta / on_wall, side, noise_of(0.2));

        const char *const names[] = {"drag", "energy", "circulation", "enstrophy"};
        const double exact[] = {NU * on_wall, (1 - sqrt(0.5)) * thickness / sqrt(PI), side,
                                on_wall / sqrt(8)};
        double values[COUNT_OF(names)];
        assert_int_equal(eddywalk_integrals(simulation, COUNT_OF(names), names, values),
                         EDDYWALK_OK);
        for (int n = 0; n < COUNT_OF(names); n++)
            assert_within(values[n] / (setup.period * exact[n]), 1, noise_of(n == 0 ? 0.2 : 1));
        eddywalk_destroy(simulation);
    }
}

// A Lamb-Oseen vortex of unit circulation about the origin, whose core has the radius² `area`.
static Complex lamb_oseen(Complex place, double area) {
    const double r2 = modulus_squared(place);
    return left_of(place) * (r2 > 0 ? -expm1(-r2 / area) / r2 : 0) / (2 * PI);
}

static const double CORE = 0.04;

static double initial_u1(double x1, double x2, double t, void *context) {
    (void)t, (void)context;
    return 0.5 + creal(lamb_oseen(complex_of(x1, x2), CORE));
}

static double initial_u2(double x1, double x2, double t, void *context) {
    (void)t, (void)context;
    return cimag(lamb_oseen(complex_of(x1, x2), CORE));
}

static eddywalk_setup drifting_vortex(void) {
    eddywalk_setup setup = eddywalk_defaults();
    setup.fluid = EDDYWALK_FLUID_EVERYWHERE, setup.u0_1 = initial_u1, setup.u0_2 = initial_u2;
    setup.box[0] = setup.box_x2[0] = -1, setup.box[1] = setup.box_x2[1] = 1;
    return setup;
}

static void an_initial_velocity_gives_its_vortex_and_its_stream(void **state) {
    (void)state;
    eddywalk_simulation *simulation = run_to_end(drifting_vortex());
    const double x1 = 0.5 * END + 0.2, x2 = 0.1;
    const Complex swirl = lamb_oseen(0.2 + 0.1 * I, CORE + 4 * NU * END);
    double u1, u2, by_name;
    assert_int_equal(eddywalk_velocity(simulation, 1, &x1, &x2, &u1, &u2), EDDYWALK_OK);
    assert_within(cabs(complex_of(u1, u2) - 0.5 - swirl), 0, noise_of(1) * cabs(swirl));
    assert_int_equal(eddywalk_sample(simulation, "u2", 1, &x1, &x2, &by_name), EDDYWALK_OK);
    assert_within(by_name, u2, 0);
    eddywalk_destroy(simulation);
}

static void assert_refused(eddywalk_simulation *simulation, eddywalk_status status,
                           const char *words) {
    assert_int_equal(status, EDDYWALK_BAD_INPUT);
    if (!strstr(eddywalk_message(simulation), words)) fail_msg("%s", eddywalk_message(simulation));
}

static void bad_requests_are_refused_on_every_rank_and_change_nothing(void **state) {
    (void)state;
    const Comm comm = comm_wrap(MPI_COMM_WORLD);
    eddywalk_setup setup = drifting_vortex();
    setup.nu = NU, setup.t_end = END, setup.particles = 500;
    eddywalk_simulation *made;
    assert_int_equal(eddywalk_create(MPI_COMM_WORLD, &setup, &made), EDDYWALK_OK);
    double values[2], zero = 0, on_last = comm.rank == comm.size - 1 ? NAN : 0;
    assert_refused(made, eddywalk_wall_vorticity(made, 1, &zero, values), "no flat wall");
    assert_refused(made, eddywalk_vorticity(made, 1, &zero, &on_last, values), "not in the fluid");
    assert_refused(made, eddywalk_sample(made, "salt", 1, &zero, &zero, values), "'salt'");
    assert_refused(made, eddywalk_sample(made, NULL, 1, &zero, &zero, values), "the name");
    assert_refused(made, eddywalk_integrals(made, 1, (const char *[]){"torque"}, values),
                   "'torque'");
    assert_refused(made, eddywalk_integrals(made, 2, (const char *[]){"slip", "slip"}, values),
                   "twice");
    assert_refused(made, eddywalk_integrals(made, 1, NULL, values), "arrays");
    const char *const name = comm.rank == 0 ? "energy" : "slip";
    if (comm.size > 1)
        assert_refused(made, eddywalk_integrals(made, 1, &name, values), "different");
    assert_int_equal(eddywalk_vorticity(made, 0, NULL, NULL, NULL), EDDYWALK_OK);
    assert_int_equal(eddywalk_step(made), EDDYWALK_OK);
    eddywalk_destroy(made);

    setup.omega0 = one;
    const eddywalk_status status = eddywalk_create(MPI_COMM_WORLD, &setup, &made);
    assert_refused(made, status, "keep only one");
    eddywalk_destroy(made);
}

MAIN_WITH_MPI(cmocka_unit_test(a_stokes_layer_has_its_vorticity_integrals_and_drag),
              cmocka_unit_test(an_initial_velocity_gives_its_vortex_and_its_stream),
              cmocka_unit_test(bad_requests_are_refused_on_every_rank_and_change_nothing))
