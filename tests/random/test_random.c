// Tests the distribution of each kind of draw, and the independence of different streams. Bounds
// are 4.5 standard errors.
#include "support/unit.h"

enum { DRAWS = 100000 };
static const double SIGMAS = 4.5;

static void draw_block(Draw shift, uint64_t first, double *xi1, double *xi2) {
    double squares[STRATIFIED_LENGTHS];
    stratified_squares(shift, first, squares);
    stratified_normals(shift, first, squares, xi1, xi2);
}

static Complex independent_pair(RandomKey key, uint64_t index) {
    const Draw draw = random_draw(key, index);
    return normals_of(draw.bits[0], draw.bits[1]);
}

// Returns a term of one fixed block of the stratified sequence, under the given random shift.
static Complex stratified_pair(RandomKey key, uint64_t shift) {
    double xi1[STRATIFIED_BLOCK], xi2[STRATIFIED_BLOCK];
    draw_block(random_draw(key, shift), 1000, xi1, xi2);
    return complex_of(xi1[shift % STRATIFIED_BLOCK], xi2[shift % STRATIFIED_BLOCK]);
}

static void assert_standard_normal(Complex (*pair)(RandomKey, uint64_t)) {
    double mean = 0, variance = 0, cross = 0, fourth = 0, tail = 0;
    for (int i = 0; i < DRAWS; i++) {
        const Complex xi = pair((RandomKey){.seed = 5}, i);
        mean += cimag(xi) / DRAWS;
        variance += square(creal(xi)) / DRAWS;
        cross += creal(xi) * cimag(xi) / DRAWS;
        fourth += pow(cimag(xi), 4) / DRAWS;
        tail += (creal(xi) > 2.5) / (double)DRAWS;
    }
    const double exact_tail = erfc(2.5 / sqrt(2)) / 2;
    assert_within(mean, 0, SIGMAS * sqrt(1. / DRAWS));
    assert_within(variance, 1, SIGMAS * sqrt(2. / DRAWS));
    assert_within(cross, 0, SIGMAS * sqrt(1. / DRAWS));
    assert_within(fourth, 3, SIGMAS * sqrt(96. / DRAWS));
    assert_within(tail, exact_tail, SIGMAS * sqrt(exact_tail / DRAWS));
}

static void each_increment_is_gaussian(void **state) {
    (void)state;
    assert_standard_normal(independent_pair);
    assert_standard_normal(stratified_pair);
}

static void neighbouring_streams_are_uncorrelated(void **state) {
    (void)state;
    const RandomKey base = {7, 3, 11, DRAW_MOTION};
    const RandomKey others[] = {{8, 3, 11, DRAW_MOTION},
                                {7, 4, 11, DRAW_MOTION},
                                {7, 3, 12, DRAW_MOTION},
                                {7, 3, 11, DRAW_SHEET},
                                {8, 2, 11, DRAW_MOTION}};
    for (int o = 0; o < COUNT_OF(others); o++)
        for (int lag = 0; lag < 2; lag++) {
            double correlation = 0;
            for (int i = 0; i < DRAWS; i++)
                correlation += creal(independent_pair(base, i + lag)) *
                               creal(independent_pair(others[o], i)) / DRAWS;
            assert_within(correlation, 0, SIGMAS * sqrt(1. / DRAWS));
        }
}

static void a_stratified_sequence_has_the_right_variance(void **state) {
    (void)state;
    double xi1[STRATIFIED_BLOCK], xi2[STRATIFIED_BLOCK];
    Complex stretch = 0;
    double squares = 0;
    for (int i = 0; i < DRAWS; i++) {
        if (i % STRATIFIED_BLOCK == 0)
            draw_block(random_draw((RandomKey){.seed = 9}, 0), i, xi1, xi2);
        const Complex xi = complex_of(xi1[i % STRATIFIED_BLOCK], xi2[i % STRATIFIED_BLOCK]);
        stretch += xi * xi;
        squares += modulus_squared(xi) - 2;
    }
    assert_within(cabs(stretch), 0, 1e-9);
    assert_within(squares, 0, 60); // independent draws would be off by 630
}

static void stratified_lengths_are_those_of_the_c_library(void **state) {
    (void)state;
    const uint64_t shifts[] = {0, UINT64_MAX, UINT64_C(0xb504f333f9de6484), 12345678901234567};
    for (int s = 0; s < COUNT_OF(shifts); s++) {
        double xi1[STRATIFIED_BLOCK], xi2[STRATIFIED_BLOCK];
        draw_block((Draw){{shifts[s]}}, 0, xi1, xi2);
        for (int i = 0; i < STRATIFIED_BLOCK; i++)
            assert_within(square(xi1[i]) + square(xi2[i]),
                          -2 * log(uniform_of(golden_term(shifts[s], (uint64_t)i / 2))), 1e-11);
    }
}

static void the_extreme_bits_give_finite_steps(void **state) {
    (void)state;
    assert_true(uniform_of(0) > 0 && uniform_of(UINT64_MAX) < 1);
    assert_true(cabs(normals_of(0, 0)) < 9 && cabs(normals_of(UINT64_MAX, UINT64_MAX)) > 0);
}

MAIN_WITH_MPI(cmocka_unit_test(each_increment_is_gaussian),
              cmocka_unit_test(neighbouring_streams_are_uncorrelated),
              cmocka_unit_test(a_stratified_sequence_has_the_right_variance),
              cmocka_unit_test(stratified_lengths_are_those_of_the_c_library),
              cmocka_unit_test(the_extreme_bits_give_finite_steps))
