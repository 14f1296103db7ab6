// Tests the distribution of one particle's stratified increment, over many steps.
#include "scheme/increments.h"
#include "support/unit.h"

enum { STEPS = 20000, COUNT = 2 * PARTICLE_BLOCK, BESIDE = 21 };
static const double SIGMAS = 4.5;

// Returns particles that are all far from boundaries, except the one at the index BESIDE.
static Particles cloud(void) {
    Particles particles = {.extras = WITH_LAST_VELOCITY | WITH_VELOCITY_CHANGES};
    assert_int_equal(particles_resize(&particles, COUNT, &(Error){0}), OK);
    uint64_t seed = 5;
    for (int64_t i = 0; i < COUNT; i++) {
        particles_set(&particles, i, seeded_uniform(&seed, 0, 1), seeded_uniform(&seed, 0, 1), 1);
        if (i != BESIDE) particles.changes[2 * i] = particles.changes[2 * i + 1] = 0;
    }
    return particles;
}

static void draw(const Particles *particles, uint64_t step, Normals *normals) {
    const Increments increments = {.kind = NOISE_STRATIFIED,
                                   .shift = random_draw((RandomKey){.seed = 3, .step = step}, 0),
                                   .per_length = 1,
                                   .is_two_point = true,
                                   .particles = particles};
    increments_draw(&increments, (Range){0, COUNT}, normals);
}

static void increments_have_gaussian_moments_up_to_the_fifth(void **state) {
    (void)state;
    static const double GAUSSIAN[] = {1, 0, 1, 0, 3, 0, 15, 0, 105, 0, 945};
    Particles particles = cloud();
    const int watched[] = {0, 7, BESIDE, 90};
    double means[COUNT_OF(watched)][6] = {{0}};
    for (uint64_t step = 0; step < STEPS; step++) {
        Normals normals;
        draw(&particles, step, &normals);
        for (int w = 0; w < COUNT_OF(watched); w++)
            for (int n = 1; n <= 5; n++)
                means[w][n] +=
                    pow(0.6 * normals.xi1[watched[w]] + 0.8 * normals.xi2[watched[w]], n) / STEPS;
    }
    for (int w = 0; w < COUNT_OF(watched); w++)
        for (int64_t n = 1; n <= 5; n++)
            assert_within(means[w][n], GAUSSIAN[n],
                          SIGMAS * sqrt((GAUSSIAN[2 * n] - square(GAUSSIAN[n])) / STEPS));
    particles_release(&particles);
}

static void beside_a_boundary_the_length_is_gaussian(void **state) {
    (void)state;
    Particles particles = cloud();
    double beyond = 0; // how often |ξ|² > 5, which a two-point increment never is
    for (uint64_t step = 0; step < STEPS; step++) {
        Normals normals;
        draw(&particles, step, &normals);
        beyond += square(normals.xi1[BESIDE]) + square(normals.xi2[BESIDE]) > 5;
    }
    assert_within(beyond / STEPS, exp(-2.5), SIGMAS * sqrt(exp(-2.5) / STEPS));
    particles_release(&particles);
}

static void eight_two_point_increments_have_the_exact_variance(void **state) {
    (void)state;
    Particles particles = cloud();
    Normals normals;
    draw(&particles, 0, &normals);
    for (int first = 24; first + 8 <= COUNT; first += 4) {
        double along = 0, across = 0;
        for (int i = first; i < first + 8; i++)
            along += square(normals.xi1[i]), across += square(normals.xi2[i]);
        assert_within(along, 8, 1e-12);
        assert_within(across, 8, 1e-12);
    }
    particles_release(&particles);
}

MAIN_WITH_MPI(cmocka_unit_test(increments_have_gaussian_moments_up_to_the_fifth),
              cmocka_unit_test(beside_a_boundary_the_length_is_gaussian),
              cmocka_unit_test(eight_two_point_increments_have_the_exact_variance))
