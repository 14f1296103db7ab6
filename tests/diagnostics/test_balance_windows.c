// Tests the judging of a balance over windows, with made-up forces whose errors are known.
#include "support/unit.h"

#include "diagnostics/balance_windows.h"

static const double TOLERANCE = 0.03, STEPS = 16;

// Adds an interval of unit length, and returns the verdict.
static double judge(BalanceWindows *windows, Complex residual, double scale, double variance) {
    balance_windows_add(
        windows, (BalanceIntegrals){STEPS, 1, {creal(residual), cimag(residual)}, scale, variance});
    return balance_windows_worst(windows, STEPS, TOLERANCE);
}

static void a_steady_error_is_measured_as_it_is(void **state) {
    (void)state;
    BalanceWindows windows = {0};
    assert_true(isnan(balance_windows_worst(&windows, STEPS, TOLERANCE)));
    for (int i = 0; i < 100; i++)
        assert_within(judge(&windows, complex_of(0.06, -0.08), 2, 0), 0.05, 1e-12);
}

static void an_oscillating_error_does_not_cancel(void **state) {
    (void)state;
    BalanceWindows windows = {0};
    for (int i = 0; i < 100; i++)
        assert_within(judge(&windows, i % 2 ? 0.05 : -0.05, 1, 0), 0.05, 1e-12);
}

static void a_large_early_force_does_not_hide_a_late_error(void **state) {
    (void)state;
    BalanceWindows windows = {0};
    for (int i = 0; i < 20; i++)
        assert_true(judge(&windows, 0, i == 0 ? 100 : 1, 0) == 0);
    assert_within(judge(&windows, 0.05, 1, 0), 0.05, 1e-12);
}

static void a_force_that_has_died_away_is_not_judged_against_itself(void **state) {
    (void)state;
    BalanceWindows windows = {0};
    judge(&windows, 0, 1, 0);
    for (int i = 0; i < 20; i++)
        assert_true(judge(&windows, 1e-6, 1e-6, 0) < 1e-3);
}

// The noise in an interval is 20 % of the force. Over 4096 intervals it is 0.31 %, so an error of
// 5 % is measured as 4.7 %, with a standard error of 0.2 %.
static void noise_is_silent_and_an_error_within_it_is_found(void **state) {
    (void)state;
    BalanceWindows right = {0}, wrong = {0};
    uint64_t seed = 0;
    double found = 0;
    for (int i = 0; i < 4096; i++) {
        const double first = seeded_normal(&seed), second = seeded_normal(&seed);
        const Complex noise = 0.2 / sqrt(2) * complex_of(first, second);
        assert_true(judge(&right, noise, 1, 0.04) < TOLERANCE);
        found = judge(&wrong, noise + 0.05, 1, 0.04);
    }
    assert_within(found, 0.047, 4 * 0.002);
}

static void a_force_that_is_not_finite_is_wrong(void **state) {
    (void)state;
    assert_true(judge(&(BalanceWindows){0}, NAN, NAN, 0) > TOLERANCE);
    assert_true(judge(&(BalanceWindows){0}, INFINITY, INFINITY, 0) > TOLERANCE);
    assert_true(judge(&(BalanceWindows){0}, 0, 0, 0) == 0);
}

MAIN_WITH_MPI(cmocka_unit_test(a_steady_error_is_measured_as_it_is),
              cmocka_unit_test(an_oscillating_error_does_not_cancel),
              cmocka_unit_test(a_large_early_force_does_not_hide_a_late_error),
              cmocka_unit_test(a_force_that_has_died_away_is_not_judged_against_itself),
              cmocka_unit_test(noise_is_silent_and_an_error_within_it_is_found),
              cmocka_unit_test(a_force_that_is_not_finite_is_wrong))
