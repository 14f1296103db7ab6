// Tests the messages of the accuracy warnings, and which of them limit the trusted time.
#include "support/unit.h"

#include "diagnostics/accuracy_warnings.h"

static Warnings messages_of(AccuracyWarningKind kind, double time, double value, Method method) {
    AccuracyWarnings accuracy = {0};
    Warnings warnings = {0};
    accuracy_warnings_raise(&accuracy, kind, time, value);
    assert_int_equal(accuracy_warnings_describe(&accuracy, &method, 0, &warnings), 1U << kind);
    assert_int_equal(warnings.count, 1);
    return warnings;
}

static void every_placeholder_is_filled(void **state) {
    (void)state;
    for (AccuracyWarningKind kind = 0; kind < ACCURACY_WARNING_COUNT; kind++) {
        const Warnings warnings = messages_of(kind, 1, 0.5, (Method){0});
        assert_null(strpbrk(warnings.lines[0], "{}"));
    }
}

static void messages_give_the_time_the_value_and_the_cure(void **state) {
    (void)state;
    const Method stratified = {.particles = 1000}, lattice = {.scheme = SCHEME_1};
    const Warnings noise = messages_of(WARN_NOISE, 0.23, 0.0412, stratified),
                   seeding = messages_of(WARN_SEEDING, 0, 0.02, lattice),
                   step = messages_of(WARN_STEP, 2, 0.01234, stratified),
                   off_grid = messages_of(WARN_OFF_GRID, 3, 1, stratified);
    assert_string_equal(noise.lines[0], "from t = 0.23 noise is about 4.1 % of the velocity; use "
                                        "more -particles, or more -replicas");
    assert_non_null(strstr(seeding.lines[0], "; use a finer -lattice_h and more -copies"));
    assert_non_null(strstr(step.lines[0], "; use -dt 0.012 or less"));
    assert_non_null(strstr(off_grid.lines[0], "at t = 3, 100 % of the vorticity"));
}

static void only_the_output_grid_leaves_the_flow_trusted(void **state) {
    (void)state;
    for (AccuracyWarningKind kind = 0; kind < ACCURACY_WARNING_COUNT; kind++) {
        AccuracyWarnings accuracy = {0};
        accuracy_warnings_raise(&accuracy, kind, 2, 0.5);
        assert_true(accuracy_warnings_first_time(&accuracy) ==
                    (kind == WARN_OFF_GRID ? INFINITY : 2));
    }
}

MAIN_WITH_MPI(cmocka_unit_test(every_placeholder_is_filled),
              cmocka_unit_test(messages_give_the_time_the_value_and_the_cure),
              cmocka_unit_test(only_the_output_grid_leaves_the_flow_trusted))
