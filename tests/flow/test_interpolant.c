#include "support/input.h"

#include "flow/gridded_state.h"

static const Domain OPEN = {0}, PERIODIC = {.period = 2 * PI};

typedef double Formula(double x1, double x2);

static double cubic(double x1, double x2) {
    return (1 + x1 - x1 * x1 * x1) * (2 + x2 * x2 * x2);
}

static double wave(double x1, double x2) {
    return sin(x1 + 1) * exp(x2);
}

static GridField sample(Formula *f, const double *x1, int count1, const double *x2, int count2,
                        Error *error) {
    GridField grid;
    assert_int_equal(grid_allocate(&grid, count1, count2, error), OK);
    memcpy(grid.nodes[0], x1, (size_t)count1 * sizeof *x1);
    memcpy(grid.nodes[1], x2, (size_t)count2 * sizeof *x2);
    for (int i = 0; i < count1 * count2; i++)
        grid.values[i] = f(x1[i % count1], x2[i / count1]);
    GridField given[2] = {grid};
    GriddedState state = {0};
    if (grid_sort_axes(given, error) == OK)
        gridded_state_make(CONTENT_VORTICITY, given, &OPEN, &state, &(Warnings){0}, error);
    grid_release(given);
    return state.grids[GRID_VORTICITY];
}

static void cubics_are_exact_on_uneven_falling_axes(void **state) {
    (void)state;
    Error error = {0};
    GridField grid = sample(cubic, (double[]){1, 0.9, 0.2, 0, -1}, 5,
                            (double[]){0.5, -0.1, -0.3, -0.4, -1, -2}, 6, &error);
    assert_accepted("the grid", &error);
    Interpolant interpolant;
    const Field field = interpolant_of(&grid, &OPEN, "grid", &interpolant);
    for (int i = 0; i <= 20; i++)
        for (int j = 0; j <= 20; j++) {
            const double x1 = i / 10.0 - 1, x2 = -j / 10.0;
            assert_within(field_at(&field, x1, x2, 0), cubic(x1, x2), 1e-12);
        }
    assert_within(field_at(&field, 1.001, -1, 0), 0, 0);
    assert_within(field_at(&field, 0, -2.001, 0), 0, 0);
    const Bounds box = interpolant_box(&interpolant, &OPEN);
    assert_memory_equal(&box, &((Bounds){-1, 1, -2, 0}), sizeof box);
    grid_release(&grid);
}

// The interpolation error of a grid on [0, 2π) with `repeats` extra columns, in a flow that is
// periodic on [-π, π).
static double periodic_error(int count, int repeats) {
    double x1[80], x2[80], worst = 0;
    for (int i = 0; i < count + repeats; i++)
        x1[i] = 2 * PI * i / count, x2[i] = -(i + 0.5) / count;
    Error error = {0};
    GridField grid = sample(wave, x1, count + repeats, x2, count, &error);
    Interpolant interpolant;
    const Field field = interpolant_of(&grid, &PERIODIC, "grid", &interpolant);
    for (int i = 0; i <= 1000; i++) {
        const double a = PI * (i / 500.0 - 1), b = -0.1 * (i % 9);
        worst = max(worst, fabs(field_at(&field, a, b, 0) - wave(a, b)));
    }
    assert_within(interpolant_box(&interpolant, &PERIODIC).low1, -PI, 0);
    grid_release(&grid);
    return worst;
}

static void a_period_is_closed_to_fourth_order(void **state) {
    (void)state;
    assert_within(periodic_error(32, 0) / periodic_error(64, 0), 16, 1);
    assert_within(periodic_error(64, 1), periodic_error(64, 0), 1e-15);
}

static void assert_grid_refused(Formula *f, double *x1, double *x2, const char *words) {
    Error error = {0};
    GridField grid = sample(f, x1, 3, x2, 2, &error);
    assert_refused("the grid", &error, words);
    grid_release(&grid);
}

static void bad_grids_are_refused(void **state) {
    (void)state;
    assert_grid_refused(wave, (double[]){0, 2, 1}, (double[]){-1, 0}, "x1 must rise or fall");
    assert_grid_refused(wave, (double[]){0, 1, 2}, (double[]){-1, NAN}, "x2 must rise or fall");
    assert_grid_refused(wave, (double[]){0, 1, 2}, (double[]){0, 1}, "fluid is in x2 < 0");
    assert_grid_refused(pow, (double[]){-3, -2, -1}, (double[]){-1.5, -0.5}, "all missing");
}

static double saddle_with_hole(double x1, double x2) {
    return hypot(x1 - 4, x2 + 4) < 3 ? NAN : x1 * x1 - x2 * x2;
}

static void a_hole_is_filled_harmonically(void **state) {
    (void)state;
    const double x1[] = {0, 1, 2, 3, 4, 5, 6, 7, 8}, x2[] = {-8, -7, -6, -5, -4, -3, -2, -1, 0};
    GridField grid = sample(saddle_with_hole, x1, 9, x2, 9, &(Error){0});
    for (int node = 0; node < 81; node++)
        assert_within(grid.values[node], square(x1[node % 9]) - square(x2[node / 9]), 1e-9);
    grid_release(&grid);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(cubics_are_exact_on_uneven_falling_axes),
                                       cmocka_unit_test(a_period_is_closed_to_fourth_order),
                                       cmocka_unit_test(a_hole_is_filled_harmonically),
                                       cmocka_unit_test(bad_grids_are_refused)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
