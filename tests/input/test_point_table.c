// Airfoil files and tables of points in the styles that they are found in.
#include "input/outline/outline_file.h"
#include "support/input.h"

#define UPPER "1.0 0.001\n0.5 0.06\n0.1 0.04\n"
#define LOWER "0.1 -0.03\n0.5 -0.04\n1.0 -0.001\n"
#define SELIG UPPER "0.0 0.0\n" LOWER
#define FROM_NOSE "0.0 0.0\n0.1 0.04\n0.5 0.06\n1.0 0.001\n"

static const Complex POINTS[] = {1 + 0.001 * I,  0.5 + 0.06 * I, 0.1 + 0.04 * I, 0,
                                 0.1 - 0.03 * I, 0.5 - 0.04 * I, 1 - 0.001 * I};

// The points of all contours.
typedef struct {
    int64_t count;
    Complex *point;
} PointList;

static Error parse(const char *sample, bool is_airfoil, PointList *list) {
    char text[1024];
    Error error = {0};
    Contours contours = {0};
    snprintf(text, sizeof text, "%s", sample);
    if (outline_file_parse(text, is_airfoil, &contours, &(Warnings){0}, &error) != OK)
        contours_release(&contours);
    *list = (PointList){contours.point_count, contours.points.data};
    buffer_release(&contours.list);
    return error;
}

static void assert_reads_as_the_points(const char *sample, bool is_airfoil) {
    PointList list;
    const Error error = parse(sample, is_airfoil, &list);
    assert_accepted(sample, &error);
    int found = 0;
    for (int64_t i = 0; i < list.count; i++)
        if ((i == 0 || list.point[i] != list.point[i - 1]) &&
            (found == COUNT_OF(POINTS) || list.point[i] != POINTS[found++]))
            fail_msg("<%s> was misread at point %d", sample, (int)i);
    assert_int_equal(found, COUNT_OF(POINTS));
    free(list.point);
}

static void tables_are_read_in_any_style(void **state) {
    (void)state;
    static const char *const SAMPLES[] = {
        SELIG,
        "WING 12 by A. LEDNICER\nSecond title, 1998\nFrom TP-2890\n" SELIG
        "\nThe end, 12 % thick\n",
        "4412\n  -2.000  3.000  -2.646  3.454\n0.1E+01 0.1000E-02\n.5\t.06\n1D-1 .04 # remark\n0 "
        "0\n" LOWER,
        "x,y\n1,0.001\n0.5, 0.06\n0.1,0.04\n# the nose\n0,0\n0.1,-0.03\n0.5,-0.04\n1,-0.001\n,\n",
        "1;0,001\n0,5;0,06\n0,1;0,04\n0;0\n0,1;-0,03\n0,5;-0,04\n1;-0,001",
        "1 0,001\n0,5 0,06\n0,1 0,04\n0 0\n0,1 −0,03\n0,5 −0,04\n1 −0,001",
        ",y/c,x/c\n0,0.001,1\n1,0.06,0.5\n2,0.04,0.1\n3,0,0\n4,-0.03,0.1\n5,-0.04,0.5\n6,-0.001,1",
        "1 0.001 0\n0.5 0.06 0\n0.1 0.04 0\n0.0 0.0 leading edge\n" LOWER};
    for (int i = 0; i < 2 * COUNT_OF(SAMPLES); i++)
        assert_reads_as_the_points(SAMPLES[i / 2], i % 2);
}

static void an_airfoil_may_come_surface_by_surface(void **state) {
    (void)state;
    static const char *const SAMPLES[] = {
        "ROOT\n   4.   4.\n\n" FROM_NOSE "\n0.0 0.0\n" LOWER, FROM_NOSE LOWER,
        "Title\n4 3\nUpper surface\n" FROM_NOSE "Lower surface\n" LOWER,
        SELIG "Reynolds number and lift\n100000 1.2\n"};
    for (int i = 0; i < COUNT_OF(SAMPLES); i++)
        assert_reads_as_the_points(SAMPLES[i], true);
}

static void what_is_unclear_is_refused(void **state) {
    (void)state;
    static const char *const REFUSALS[][2] = {
        {"Title\n", "fewer than three"},
        {UPPER "0.0 0.O\n" LOWER, "line 4 is not a point"},
        {UPPER "0.0 nan\n" LOWER, "line 4 is not a point"},
        {"x,y\nn/a,0\n1,0\n0,1\n0,0", "line 2 is not a point"},
        {SELIG "0.5- 0.1\n", "line 8 is not a point"},
        {SELIG "0.98\n", "line 8 is not a point"},
        {UPPER "0,0 0,0\n" LOWER, "points and commas"},
        {SELIG "Flap\n" SELIG, "after text, at line 9"},
        {"5. 4.\n" FROM_NOSE LOWER, "announces 5 + 4"},
        {UPPER "0.0 0.0\n0.1 -0.03\n", "do not go round"},
        {"1 1.0 0.001\n2 0.5 0.06\n3 0.1 0.04\n4 0.1 -0.04\n", "header"}};
    for (int i = 0; i < COUNT_OF(REFUSALS); i++) {
        const Error error = parse(REFUSALS[i][0], true, &(PointList){0});
        assert_refused(REFUSALS[i][0], &error, REFUSALS[i][1]);
    }
}

static void damaged_text_is_read_or_refused(void **state) {
    (void)state;
    uint64_t seed = 0;
    for (int trial = 0; trial < 4000; trial++) {
        char text[512];
        PointList list;
        mangle(trial % 2 ? "x y\n" SELIG : "4. 3.\n" FROM_NOSE "Lower\n" LOWER, &seed, text);
        const Error error = parse(text, trial % 4 < 3, &list);
        assert_true(error.status == BAD_INPUT || (error.status == OK && list.count > 0));
        for (int64_t i = 0; i < list.count; i++)
            assert_true(isfinite(cabs(list.point[i])));
        free(list.point);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(tables_are_read_in_any_style),
                                       cmocka_unit_test(an_airfoil_may_come_surface_by_surface),
                                       cmocka_unit_test(what_is_unclear_is_refused),
                                       cmocka_unit_test(damaged_text_is_read_or_refused)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
