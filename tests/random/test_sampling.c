// Tests the draws of uncertain inputs: Sobol points, the normal quantile and the random field.
#include "support/unit.h"

#include "eddywalk.h"
#include "random/random_field.h"
#include "random/sampling.h"

// Returns the most points of a batch's first 2^m that lie in one cell of a 2^a by 2^b grid.
static int most_in_a_cell(uint64_t seed, int batch, const int dimensions[2], int m, int a, int b) {
    int counts[1024] = {0}, most = 0;
    for (int64_t i = 0; i < 1 << m; i++) {
        const int64_t replica = i * SOBOL_BATCHES + batch;
        const int x = (int)ldexp(sampling_uniform(SAMPLING_SOBOL, seed, replica, dimensions[0]), a),
                  y = (int)ldexp(sampling_uniform(SAMPLING_SOBOL, seed, replica, dimensions[1]), b);
        counts[x << b | y]++;
        most = (int)max(most, counts[x << b | y]);
    }
    return most;
}

// Two Sobol coordinates form a (t, m, 2)-net, where t sums their polynomials' degrees less 1.
static void each_batch_is_a_net(void **state) {
    (void)state;
    static const struct {
        int dimensions[2], t;
    } PAIRS[] = {{{0, 1}, 0}, {{1, 2}, 1}, {{2, 3}, 3}, {{0, 7}, 4}, {{0, 31}, 6}};
    for (int p = 0; p < COUNT_OF(PAIRS); p++)
        for (int a = 0, m = 9, t = PAIRS[p].t; a <= m - t; a++)
            assert_int_equal(most_in_a_cell(5 + a, a % 8, PAIRS[p].dimensions, m, a, m - t - a),
                             1 << t);
    for (int d = 0; d < SOBOL_DIMENSIONS; d++)
        assert_int_equal(most_in_a_cell(1, 3, (int[]){d, 0}, 10, 10, 0), 1);
}

// Over seeds, a replica's coordinate is uniform, and independent of another batch's.
static void draws_are_uniform_and_batches_independent(void **state) {
    (void)state;
    enum { SEEDS = 4000 };
    for (eddywalk_sampling s = EDDYWALK_SAMPLING_SOBOL; s <= EDDYWALK_SAMPLING_INDEPENDENT; s++) {
        double mean = 0, variance = 0, products[2] = {0};
        for (uint64_t seed = 0; seed < SEEDS; seed++) {
            const double x = eddywalk_draw_normal(s, seed, 17, 2);
            mean += x / SEEDS, variance += x * x / SEEDS;
            products[0] += x * eddywalk_draw_normal(s, seed, 18, 2) / SEEDS;
            products[1] += x * eddywalk_draw_normal(s, seed, 17, 40) / SEEDS;
        }
        assert_within(mean, 0, 4 / sqrt(SEEDS));
        assert_within(variance, 1, 4 * sqrt(2.0 / SEEDS));
        assert_within(hypot(products[0], products[1]), 0, 4.5 / sqrt(SEEDS));
    }
    assert_true(isnan(eddywalk_draw_normal(EDDYWALK_SAMPLING_SOBOL, 1, -1, 0)));
}

static void batch_sizes_count_the_replicas(void **state) {
    (void)state;
    for (int64_t first = 0; first < 20; first++) {
        int64_t sizes[SOBOL_BATCHES] = {0};
        for (int64_t count = 0; count < 20; sizes[sobol_batch(first + count++)]++)
            for (int b = 0; b < SOBOL_BATCHES; b++)
                assert_int_equal(sobol_batch_size(first, count, b), sizes[b]);
    }
}

static void the_normal_quantile_inverts_erfc(void **state) {
    (void)state;
    for (int i = 0; i < 80; i++) {
        const double x = -0.1 * i;
        assert_within(normal_quantile(erfc(-x / sqrt(2)) / 2), x, 1e-14);
    }
    assert_within(normal_quantile(0.975), 1.959963984540054, 1e-14);
}

static double periodic_correlation(Complex offset, double length, double period) {
    double sum = 0, at_zero = 0;
    for (int m = -400; m <= 400; m++) {
        if (period == 0 && m != 0) continue;
        sum += exp(-modulus_squared(offset + m * period) / square(length));
        at_zero += exp(-square(m * period / length));
    }
    return sum / at_zero;
}

// Rows of a field that are eight lengths apart are independent.
static void a_field_has_its_covariance(void **state) {
    (void)state;
    enum { ROWS = 4000 };
    const double length = 0.3, periods[] = {0, 2, 0.4, 0.01};
    const Complex offsets[] = {0, 0.15, 0.3 * I, 0.25 - 0.25 * I, 0.9};
    uint64_t seed = 0;
    for (int p = 0; p < COUNT_OF(periods); p++) {
        eddywalk_setup setup = eddywalk_defaults();
        setup.period = periods[p], setup.replica = p;
        eddywalk_random_field *field = eddywalk_random_field_create(&setup, 1, length);
        double products[COUNT_OF(offsets)] = {0}, mean = 0, fourth = 0;
        for (int row = 0; row < ROWS; row++) {
            const double x1 = seeded_uniform(&seed, -5, 5),
                         x2 = length * (8 * row + seeded_uniform(&seed, -1, 0) - ROWS),
                         value = eddywalk_random_field_at(field, x1, x2);
            mean += value / ROWS, fourth += square(square(value)) / ROWS;
            for (int o = 0; o < COUNT_OF(offsets); o++)
                products[o] +=
                    value / ROWS *
                    eddywalk_random_field_at(field, x1 + creal(offsets[o]), x2 + cimag(offsets[o]));
            assert_within(eddywalk_random_field_at(field, x1 + 3 * periods[p], x2), value, 1e-6);
        }
        assert_within(mean, 0, 4 / sqrt(ROWS));
        assert_within(fourth, 3, 4 * sqrt(96.0 / ROWS));
        for (int o = 0; o < COUNT_OF(offsets); o++) {
            const double expected = periodic_correlation(offsets[o], length, periods[p]);
            assert_within(products[o], expected, 4 * sqrt((1 + square(expected)) / ROWS));
        }
        eddywalk_random_field_destroy(field);
    }
    const eddywalk_setup setup = eddywalk_defaults();
    assert_null(eddywalk_random_field_create(&setup, 1, 0));
}

// The first field visits the points in order, and the second is new for each of them.
static void a_field_has_its_slopes_and_no_memory(void **state) {
    (void)state;
    const FieldKey key = {3, 4, 5};
    const double h = 1e-5;
    RandomField *field = random_field_create(key, 0.5, 3, &(Error){0});
    uint64_t seed = 0;
    for (int i = 0; i < 100; i++) {
        const double x = seeded_uniform(&seed, -40, 40), y = seeded_uniform(&seed, -40, 40);
        RandomField *fresh = random_field_create(key, 0.5, 3, &(Error){0});
        assert_true(random_field_at(field, x, y, FIELD_VALUE) ==
                    random_field_at(fresh, x, y, FIELD_VALUE));
        for (int axis = 0; axis < 2; axis++) {
            const double dx = h * (1 - axis), dy = h * axis;
            const double rise = random_field_at(field, x + dx, y + dy, FIELD_VALUE) -
                                random_field_at(field, x - dx, y - dy, FIELD_VALUE);
            assert_within(random_field_at(field, x, y, FIELD_SLOPE_X1 + axis), rise / (2 * h),
                          1e-6);
        }
        free(fresh);
    }
    free(field);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(each_batch_is_a_net),
                                       cmocka_unit_test(draws_are_uniform_and_batches_independent),
                                       cmocka_unit_test(batch_sizes_count_the_replicas),
                                       cmocka_unit_test(the_normal_quantile_inverts_erfc),
                                       cmocka_unit_test(a_field_has_its_covariance),
                                       cmocka_unit_test(a_field_has_its_slopes_and_no_memory)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
