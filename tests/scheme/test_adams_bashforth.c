// Tests the Adams-Bashforth drifts against exact paths.
#include "scheme/adams_bashforth.h"
#include "support/unit.h"

// One particle, stepped through a velocity that is a function of its position and the time.
typedef struct {
    Particles particle;
    Complex position;
    double time, ages[3];
} Tracer;

typedef Complex VelocityAt(Complex position, double time);

static Tracer tracer_at(Complex position) {
    Tracer tracer = {{.extras = WITH_LAST_VELOCITY | WITH_VELOCITY_CHANGES}, .position = position};
    assert_int_equal(particles_resize(&tracer.particle, 1, &(Error){0}), OK);
    particles_set(&tracer.particle, 0, 0, 0, 1);
    return tracer;
}

static Complex step(Tracer *tracer, Drift *drift, VelocityAt *velocity, double dt,
                    bool is_short_step) {
    const Complex u = velocity(tracer->position, tracer->time);
    double *ages = tracer->ages, moved[2];
    tracer->particle.u1[0] = creal(u), tracer->particle.u2[0] = cimag(u);
    drift(&tracer->particle, (Range){0, 1},
          (StepLengths){dt, {ages[0], ages[1], ages[2]}, is_short_step}, &moved[0], &moved[1]);
    for (int k = 2; k >= 0; k--)
        ages[k] = dt + (is_short_step ? ages[k] : k > 0 ? ages[k - 1] : 0);
    tracer->time += dt;
    tracer->position += complex_of(moved[0], moved[1]);
    return complex_of(moved[0], moved[1]);
}

static Complex cubic(Complex position, double t) {
    (void)position;
    return complex_of(1 + t * t * t, t - t * t);
}

static Complex path_of_cubic(double t) {
    return complex_of(t + pow(t, 4) / 4, t * t / 2 - pow(t, 3) / 3);
}

static Complex rotation(Complex position, double t) {
    (void)t;
    return I * position;
}

// The remaining error comes from storing the differences with eight bits of precision. ab2 would be
// off by more than 1e-3.
static void a_cubic_is_integrated_over_uneven_steps(void **state) {
    (void)state;
    uint64_t seed = 0;
    Tracer tracer = tracer_at(0);
    for (int n = 0; n < 12; n++) {
        const double start = tracer.time, dt = seeded_uniform(&seed, 0.08, 0.11);
        const Complex moved = step(&tracer, ab4_drift, cubic, dt, false);
        if (n >= 3)
            assert_within(cabs(moved - path_of_cubic(tracer.time) + path_of_cubic(start)), 0, 2e-4);
        // The start-up correction has made up for the first steps, as far as a parabola can.
        if (n == 2) assert_within(cimag(tracer.position), cimag(path_of_cubic(tracer.time)), 2e-5);
        if (n == 6) step(&tracer, ab4_drift, cubic, 0.004, true);
    }
    particles_release(&tracer.particle);
}

static double rotation_error(Drift *drift, int steps) {
    Tracer tracer = tracer_at(1);
    for (int n = 0; n < steps; n++)
        step(&tracer, drift, rotation, 30. / steps, false);
    particles_release(&tracer.particle);
    return cabs(tracer.position - cexp(30 * I));
}

// The leading phase errors are 5/12 dt² and 251/720 dt⁴, times the angle of rotation.
static void the_phase_errors_in_a_vortex_match_theory(void **state) {
    (void)state;
    assert_within(rotation_error(ab2_drift, 1000) / (30 * 5. / 12 * pow(0.03, 2)), 1, 0.1);
    assert_within(rotation_error(ab4_drift, 150) / (30 * 251. / 720 * pow(0.2, 4)), 1, 0.25);
}

static void ab4_falls_back_to_ab2_beside_a_boundary_and_after_short_steps(void **state) {
    (void)state;
    for (int is_beside = 0; is_beside < 2; is_beside++) {
        Tracer tracers[2] = {tracer_at(0), tracer_at(0)};
        Complex moved[2];
        for (int w = 0; w < 2; w++) {
            Drift *drift = w ? ab4_drift : ab2_drift;
            for (int n = 0; n < 5; n++)
                step(&tracers[w], drift, cubic, 0.1, false);
            for (int k = 0; is_beside && k < 2; k++)
                tracers[w].particle.changes[k] |= BESIDE_BOUNDARY;
            moved[w] = step(&tracers[w], drift, cubic, is_beside ? 0.1 : 0.2, false);
            particles_release(&tracers[w].particle);
        }
        assert_within(cabs(moved[1] - moved[0]), 0, 1e-7);
    }
}

MAIN_WITH_MPI(cmocka_unit_test(a_cubic_is_integrated_over_uneven_steps),
              cmocka_unit_test(the_phase_errors_in_a_vortex_match_theory),
              cmocka_unit_test(ab4_falls_back_to_ab2_beside_a_boundary_and_after_short_steps))
