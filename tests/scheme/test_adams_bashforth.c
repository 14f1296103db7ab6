#include "scheme/adams_bashforth.h"
#include "support/unit.h"

// One particle, stepped through a velocity that is a function of its place and the time.
typedef struct {
    Particles one;
    Complex place;
    double time, ages[3];
} Walker;

typedef Complex VelocityAt(Complex place, double time);

static Walker walker_at(Complex place) {
    Walker walker = {{.extras = WITH_LAST_VELOCITY | WITH_VELOCITY_CHANGES}, .place = place};
    assert_int_equal(particles_resize(&walker.one, 1, &(Error){0}), OK);
    particles_set(&walker.one, 0, 0, 0, 1);
    return walker;
}

static Complex step(Walker *walker, Drift *drift, VelocityAt *velocity, double dt,
                    bool is_short_step) {
    const Complex u = velocity(walker->place, walker->time);
    double *ages = walker->ages, moved[2];
    walker->one.u1[0] = creal(u), walker->one.u2[0] = cimag(u);
    drift(&walker->one, (Range){0, 1},
          (StepLengths){dt, {ages[0], ages[1], ages[2]}, is_short_step}, &moved[0], &moved[1]);
    for (int k = 2; k >= 0; k--)
        ages[k] = dt + (is_short_step ? ages[k] : k > 0 ? ages[k - 1] : 0);
    walker->time += dt;
    walker->place += complex_of(moved[0], moved[1]);
    return complex_of(moved[0], moved[1]);
}

static Complex cubic(Complex place, double t) {
    (void)place;
    return complex_of(1 + t * t * t, t - t * t);
}

static Complex path_of_cubic(double t) {
    return complex_of(t + pow(t, 4) / 4, t * t / 2 - pow(t, 3) / 3);
}

static Complex rotation(Complex place, double t) {
    (void)t;
    return I * place;
}

// What is left comes from the differences' eight bits. ab2 would be off by more than 1e-3.
static void a_cubic_is_integrated_over_uneven_steps(void **state) {
    (void)state;
    uint64_t seed = 0;
    Walker walker = walker_at(0);
    for (int n = 0; n < 12; n++) {
        const double start = walker.time, dt = seeded_uniform(&seed, 0.08, 0.11);
        const Complex moved = step(&walker, ab4_drift, cubic, dt, false);
        if (n >= 3)
            assert_within(cabs(moved - path_of_cubic(walker.time) + path_of_cubic(start)), 0, 2e-4);
        // The young particle has made up for its first steps, as far as a parabola can.
        if (n == 2) assert_within(cimag(walker.place), cimag(path_of_cubic(walker.time)), 2e-5);
        if (n == 6) step(&walker, ab4_drift, cubic, 0.004, true);
    }
    particles_release(&walker.one);
}

static double error_of_turns(Drift *drift, int steps) {
    Walker walker = walker_at(1);
    for (int n = 0; n < steps; n++)
        step(&walker, drift, rotation, 30. / steps, false);
    particles_release(&walker.one);
    return cabs(walker.place - cexp(30 * I));
}

// The leading errors in the phase are 5/12 and 251/720 of the turn times dt² and dt⁴.
static void the_errors_in_a_vortex_are_those_of_the_rules(void **state) {
    (void)state;
    assert_within(error_of_turns(ab2_drift, 1000) / (30 * 5. / 12 * pow(0.03, 2)), 1, 0.1);
    assert_within(error_of_turns(ab4_drift, 150) / (30 * 251. / 720 * pow(0.2, 4)), 1, 0.25);
}

static void two_steps_serve_beside_a_boundary_and_after_short_steps(void **state) {
    (void)state;
    for (int is_beside = 0; is_beside < 2; is_beside++) {
        Walker walkers[2] = {walker_at(0), walker_at(0)};
        Complex moved[2];
        for (int w = 0; w < 2; w++) {
            Drift *drift = w ? ab4_drift : ab2_drift;
            for (int n = 0; n < 5; n++)
                step(&walkers[w], drift, cubic, 0.1, false);
            for (int k = 0; is_beside && k < 2; k++)
                walkers[w].one.changes[k] |= BESIDE_BOUNDARY;
            moved[w] = step(&walkers[w], drift, cubic, is_beside ? 0.1 : 0.2, false);
            particles_release(&walkers[w].one);
        }
        assert_within(cabs(moved[1] - moved[0]), 0, 1e-7);
    }
}

MAIN_WITH_MPI(cmocka_unit_test(a_cubic_is_integrated_over_uneven_steps),
              cmocka_unit_test(the_errors_in_a_vortex_are_those_of_the_rules),
              cmocka_unit_test(two_steps_serve_beside_a_boundary_and_after_short_steps))
