// Tests the reader of tables of samples on the forms that other programs write.
#include "support/input.h"

#include "input/table/sample_table.h"

static bool is_u_or_k(const void *context, const char *name) {
    (void)context;
    return strcmp(name, "U") == 0 || strcmp(name, "k") == 0;
}

static Error read_table(const char *text, SampleTable *table) {
    Error error = {0};
    *table = (SampleTable){0};
    write_text("t", text);
    sample_table_read("t", (NameTest){is_u_or_k, NULL}, table, &error);
    return error;
}

static const char *const FORMS[] = {
    "U,k\n1.5,0.02\n-2,3e-2\n",
    "\xef\xbb\xbfU;k;\r\n1,5;0,02;\r\n;;\r\n-2;0,03;",
    "# U k\n1.5e0,2e-2\n-2.0,3d-2\n",
    "Samples of U\nsep=,\n\n\"U\",\"k\"\n# a remark\n1.5,0.02\n\u22122,0.03\n",
    ",U,k\n0,1.5,0.02\n1,-2,0.03\n",
    "\"U\" \"k\"\n\"1\" 1.5 0.02\n\"2\" -2 0.03\n",
    "     U     k\n0  1.5  0.02\n1 -2.0  0.03\n",
    "U [m/s]\tk (m2/s)\n1.5\t0.02\n-2\t0.03\n",
    "U [m/s] k [m2/s]\n1.5 0.02\n-2 0.03\n",
    "run,U,k,remarks\nfirst,1.5,0.02,\nsecond,-2,0.03,checked\n",
    "U,k\nm/s,m2/s\n1.5,0.02\n-2,0.03\n"};

static void every_form_gives_the_same_table(void **state) {
    (void)state;
    static const double EXPECTED[] = {1.5, 0.02, -2, 0.03};
    for (int f = 0; f < COUNT_OF(FORMS); f++) {
        SampleTable table;
        const Error error = read_table(FORMS[f], &table);
        assert_accepted(FORMS[f], &error);
        assert_true(table.rows == 2 && table.columns == 2);
        assert_string_equal(table.names[0], "U");
        assert_string_equal(table.names[1], "k");
        assert_memory_equal(table.values.data, EXPECTED, sizeof EXPECTED);
        sample_table_release(&table);
    }
}

// A row that is skipped would give every later replica another's values.
static void a_damaged_table_is_refused(void **state) {
    (void)state;
    static const char *const CASES[][2] = {{"1,2\n3,4\n", "no line names"},
                                           {"U,k\n", "no rows"},
                                           {"U,k\n1,oops\n3,4\n", "line 2: k is 'oops'"},
                                           {"U\nN/A\n3\n", "line 2: U is 'N/A'"},
                                           {"U,k\n1,2\n3\n", "line 3: 1 cells"},
                                           {"U,k\n1,5,2\n3,5,4\n", "line 2: 3 cells"},
                                           {"U,k\n1,2\n3,nan\n", "line 3: k"},
                                           {"U\n1,500\n2,250\n", "decimals or thousands"},
                                           {"U,U\n1,2\n", "two columns"}};
    for (int c = 0; c < COUNT_OF(CASES); c++) {
        SampleTable table;
        const Error error = read_table(CASES[c][0], &table);
        assert_refused(CASES[c][0], &error, CASES[c][1]);
        sample_table_release(&table);
    }
}

static void mangled_tables_are_read_or_refused(void **state) {
    (void)state;
    uint64_t seed = 1;
    for (int i = 0; i < 500; i++) {
        char text[512];
        mangle(FORMS[i % COUNT_OF(FORMS)], &seed, text);
        SampleTable table;
        const Error error = read_table(text, &table);
        assert_true(error.status == BAD_INPUT || (error.status == OK && table.rows > 0));
        sample_table_release(&table);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_form_gives_the_same_table),
                                       cmocka_unit_test(a_damaged_table_is_refused),
                                       cmocka_unit_test(mangled_tables_are_read_or_refused)};
    return cmocka_run_group_tests(tests, enter_scratch_directory, leave_scratch_directory);
}
