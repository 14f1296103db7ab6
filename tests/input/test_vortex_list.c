#include "support/input.h"

#include "geometry/domain.h"
#include "input/vortex_list.h"

static Status check_in_fluid(Vortex vortex, const void *domain, Error *error) {
    return domain_check_point(domain, vortex.x1, vortex.x2, error);
}

static VortexList parse(const char *text, Error *error) {
    char *copy = strdup(text);
    VortexList list;
    vortex_list_parse(copy, check_in_fluid, &(Domain){0}, &list, error);
    free(copy);
    return list;
}

static void every_form_gives_the_same_vortices(void **state) {
    (void)state;
    static const Vortex EXPECTED[] = {{0.5, -1.25, 3}, {-2, -0.125, -1500}};
    static const char *const FORMS[] = {
        "x1,x2,circulation\n0.5,-1.25,3\n-2,-0.125,-1500\n",
        "0.5,-1.25,3\n-2,-0.125,-1.5e3",
        "  0.5  -1.25\t3 # first\n-2 -.125 -1.5D+03\n",
        "0.5\t-1.25\t+3\n−2\t−0.125\t–1500\n",
        "0.5,\t-1.25,\t3\n-2,\t-0.125,\t-1500\n",
        "X;Y;Gamma\n0,5;-1,25;3\n-2;-0,125;-1500\n",
        "sep=;\nx;y;Γ\n0,5;-1,25;3\n-2;-0,125;-1500\n",
        "x,y,gamma\n\"0,5\",\"-1,25\",\"3\"\n-2,\"-0,125\",-1500\n",
        "Circulation [m2/s] | x_2 (m) | X 1\n3 | -1.25 | 0.5\n-1500 | -0.125 | -2\n",
        "Run 7, 2024,,\n,,\nx1,x2,circulation,\n\n0.5,-1.25,3,\n,,\n-2,-0.125,-1500,\n\n",
        "x,y,gamma\n[m],-,m2/s\n0.5,-1.25,3\n-2,-0.125,-1500\n",
        "Two vortices\n# a note\n0.5,-1.25,3\n#9,-9,9\n-2,-0.125,-1500\n",
        "# gamma, x, y\n3 0.5 -1.25\n-1500 -2 -0.125\n",
        ",x1,x2,circulation\n0,0.5,-1.25,3\n1,-2,-0.125,-1500\n",
        "note,x,y,gamma\n\"a, \"\"b\"\";\nc\",0.5,-1.25,3\n\"6,-2,-0.125,-1500\n"};
    for (int i = 0; i < COUNT_OF(FORMS); i++) {
        Error error = {0};
        VortexList list = parse(FORMS[i], &error);
        assert_accepted(FORMS[i], &error);
        if (list.count != 2) fail_msg("<%s> gave %d vortices", FORMS[i], (int)list.count);
        assert_memory_equal(list.vortices, EXPECTED, sizeof EXPECTED);
        free(list.vortices);
    }
}

static void doubtful_tables_are_refused_with_the_line(void **state) {
    (void)state;
    static const char *const CASES[][2] = {
        {"x1,x2,circulation\n0,-1,1\n\n0,0.5,1\n", "line 4: x2 = 0.5 is beyond the wall"},
        {"x1,x2,circulation\n0,-1,1,5\n", "line 2: 4 cells where 3"},
        {"0,-1,1,5\n", "line 1: 4 cells where 3"},
        {"x;y;gamma\n0,5;-1;1.500\n", "line 2 has a comma in a number and line 2 a point"},
        {"x,y,gamma\n0,-1,\"1,500\"\n", "line 2: a comma in a number could mark"},
        {"x,y,gamma\n0,-1,\"1,500.5\"\n", "line 2: circulation is '1,500.5'"},
        {"0,-1,1\n0,,1\n", "line 2: x2 is missing"},
        {"0,-1,1\n#N/A,-1,1\n", "line 2: x1 is '#N/A'"},
        {"0.5\n0,-1,1\n", "line 1: 1 cells where 3"},
        {"nan nan 1\n0 -1 1\n", "line 1: x1 is 'nan'"},
        {"0,-1,1e999\n", "line 1: circulation is '1e999'"},
        {"O.5,-1,1\n0,-1,1\n", "line 1: x1 is 'O.5'"},
        {"0,-1,1\nx,y,gamma\n0,-2,1\n", "line 2: x1 is 'x'"},
        {"y,x,omega\n-1,-2,1\n", "line 1: name the columns"},
        {"x,y,x1,gamma\n0,-1,0,1\n", "line 1: two columns"},
        {"n,x,y,gamma\n\"a\nb\",0,-1,1\nc,0,-1\n", "line 4: circulation is missing"},
        {"x1,x2,circulation\n", "no vortices"},
        {"", "no vortices"}};
    for (int i = 0; i < COUNT_OF(CASES); i++) {
        Error error = {0};
        assert_null(parse(CASES[i][0], &error).vortices);
        assert_refused(CASES[i][0], &error, CASES[i][1]);
    }
}

static void damaged_tables_are_refused_or_hold_valid_vortices(void **state) {
    (void)state;
    uint64_t seed = 1;
    int accepted = 0;
    for (int trial = 0; trial < 20000; trial++) {
        char text[512];
        mangle(trial % 2 ? "Title\nx;y;gamma;note\n0,5;-1;2;\"a;b\"\n1;-2,5;3e2;c\n"
                         : "0.5,-1,2\n1,-2.5,3e2\n",
               &seed, text);
        Error error = {0};
        VortexList list = parse(text, &error);
        assert_int_equal(error.status, list.count ? OK : BAD_INPUT);
        for (const Vortex *v = list.vortices; list.count && v < list.vortices + list.count; v++)
            assert_true(isfinite(v->x1) && v->x2 <= 0 && isfinite(v->circulation));
        accepted += list.count > 0;
        free(list.vortices);
    }
    assert_true(accepted > 1000);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_form_gives_the_same_vortices),
        cmocka_unit_test(doubtful_tables_are_refused_with_the_line),
        cmocka_unit_test(damaged_tables_are_refused_or_hold_valid_vortices)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
