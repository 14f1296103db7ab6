// Tests the kernel against the paper's formulas, and the periodic kernel against a sum over copies.
#include "velocity/points.h"

static Points points;

static Complex velocity_of_one(BiotSavart kernel, double x1, double x2, double y1, double y2) {
    points.count = 0;
    add_point(&points, x1, x2, 0);
    add_point(&points, y1, y2, 1);
    evaluate((VelocitySetup){kernel, EVALUATOR_DIRECT, NULL}, &points);
    return complex_of(points.u1[0], points.u2[0]);
}

static void outside_the_blob_it_is_the_papers_K(void **state) {
    (void)state;
    uint64_t seed = 0;
    for (int trial = 0; trial < 200; trial++) {
        const double x1 = seeded_uniform(&seed, -3, 3), x2 = seeded_uniform(&seed, -3, 0);
        const double y1 = seeded_uniform(&seed, -3, 3), y2 = seeded_uniform(&seed, -3, 0);
        const double near = square(y1 - x1) + square(y2 - x2);
        const double far = square(y1 - x1) + square(y2 + x2);
        const Complex u =
            velocity_of_one((BiotSavart){KERNEL_PAPER, 0, 1e-3, 1e-12}, x1, x2, y1, y2);
        assert_within(creal(u), ((y2 - x2) / near - (y2 + x2) / far) / (2 * PI), 1e-12);
        assert_within(cimag(u), ((y1 - x1) / far - (y1 - x1) / near) / (2 * PI), 1e-12);
    }
}

// Integrates the velocity of unit vorticity in a strip by the midpoint rule. Within 1 of the target
// the cells are small and uniform, to resolve the blob, which does not change a uniform field.
// Below that, a change of variable extends the integral to infinite depth.
static Complex strip_integral(double a, double b, double x1, double x2) {
    enum { ACROSS = 400, EVEN = 600, MAPPED = 400 };
    const BiotSavart kernel = {KERNEL_PAPER, 0, 0.1, 0};
    const double width = (b - a) / ACROSS, shallow = 1 - x2;
    Complex sum = 0;
    for (int j = 0; j < EVEN + MAPPED; j++) {
        const double s = 1 - (j - EVEN + 0.5) / MAPPED;
        const double y2 = j < EVEN ? -shallow * (j + 0.5) / EVEN : -shallow / s;
        const double height = j < EVEN ? shallow / EVEN : shallow / (square(s) * MAPPED);
        for (int i = 0; i < ACROSS; i++) {
            const double d1 = x1 - (a + (i + 0.5) * width);
            sum += width * height *
                   images_velocity(&kernel, biot_savart_field(&kernel, d1, x2 - y2),
                                   biot_savart_field(&kernel, d1, -x2 - y2));
        }
    }
    return sum;
}

// The paper gives H¹ = -x2 inside the strip, but the correct value is 0.
static void lemma_4_holds_as_corrected(void **state) {
    (void)state;
    const double a = -1, b = 0.6, x2 = -0.7, places[] = {-0.4, 0.1, 1.5};
    for (int p = 0; p < COUNT_OF(places); p++) {
        const double left = a - places[p], right = b - places[p];
        const double h2 =
            x2 / (2 * PI) * log((square(right) + square(x2)) / (square(left) + square(x2))) +
            (right * atan(x2 / right) - left * atan(x2 / left)) / PI;
        const Complex h = strip_integral(a, b, places[p], x2);
        assert_within(creal(h), 0, 1e-5);
        assert_within(cimag(h), h2, 1e-5);
    }
}

static Complex sum_over_shifts(BiotSavart kernel, int shifts, double x1, double x2, double y1,
                               double y2) {
    const double period = kernel.period;
    kernel.period = 0;
    points.count = 0;
    for (int m = -shifts; m <= shifts; m++)
        add_point(&points, y1 + m * period, y2, 1);
    return plain_velocity(&kernel, &points, x1, x2);
}

static void the_period_is_a_sum_over_shifts(void **state) {
    (void)state;
    uint64_t seed = 0;
    for (int trial = 0; trial < 60; trial++) {
        const BiotSavart kernel = {trial % 2 ? KERNEL_IMAGE : KERNEL_PAPER, 1.7,
                                   trial % 3 ? 0.4 : 2.5, 1e-12};
        const double x1 = seeded_uniform(&seed, -2, 2), x2 = seeded_uniform(&seed, -1, 0);
        const double y1 = seeded_uniform(&seed, -2, 2), y2 = seeded_uniform(&seed, -1, 0);
        // The tail falls as 1/(shifts + ½) and then as its cube, so Richardson extrapolation
        // removes it.
        const Complex few = sum_over_shifts(kernel, 370, x1, x2, y1, y2);
        const Complex many = sum_over_shifts(kernel, 1111, x1, x2, y1, y2);
        assert_within(cabs(velocity_of_one(kernel, x1, x2, y1, y2) - (3 * many - few) / 2), 0,
                      1e-8);
    }
}

static void a_deep_vortex_does_not_overflow(void **state) {
    (void)state;
    const BiotSavart kernel = {KERNEL_PAPER, 2, 0.1, 1e-4};
    assert_within(cabs(velocity_of_one(kernel, 0.3, -0.5, 0, -1e5)), 0, 1e-6);
    assert_within(cabs(velocity_of_one(kernel, 0.3, -1e5, 0, -0.5) - 1 / kernel.period), 0, 1e-6);
}

MAIN_WITH_MPI(cmocka_unit_test(outside_the_blob_it_is_the_papers_K),
              cmocka_unit_test(lemma_4_holds_as_corrected),
              cmocka_unit_test(the_period_is_a_sum_over_shifts),
              cmocka_unit_test(a_deep_vortex_does_not_overflow))
