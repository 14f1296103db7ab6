// Tests the conversion of options to the Job, and of the Job back to settings.
#include "options/reading.h"

#define BASE "-nu 1 -t_end 1 "

static void values_reach_the_job(void **state) {
    (void)state;
    Options *options = read_good_line(
        "-nu 0.5 -t_end 2 -period 2*pi -box -1,2,3 -scheme 2 -lattice_n 4,5,0 -integrator ab2 "
        "-particles 4294967297 -seed 9223372036854775807 -grid_x2 -1,0,11 -layer inf -restart");
    const Job *job = options_job(options);
    assert_true(job->flow.nu == 0.5 && job->flow.t_end == 2 && job->flow.domain.period == 2 * PI);
    assert_memory_equal(&job->flow.box, &((Bounds){-1, 2, -3, 0}), sizeof(Bounds));
    assert_memory_equal(&job->grid_x2, &((Axis){-1, 0, 11}), sizeof(Axis));
    assert_memory_equal(job->method.lattice_n, ((int64_t[]){4, 5, 0}), 3 * sizeof(int64_t));
    assert_true(job->method.scheme == SCHEME_2 && job->method.integrator == INTEGRATOR_AB2);
    assert_true(job->method.particles == 4294967297 && job->method.seed == INT64_MAX);
    assert_true(isinf(job->method.layer) && job->restart && !job->overwrite);
    assert_true(job->method.dt == 0 && job->replicas == 1);
    assert_string_equal(job->output, "eddywalk.h5");
    assert_true(options_given(options, "seed") && !options_given(options, "output"));
    options_destroy(options);
}

static void formulas_become_fields(void **state) {
    (void)state;
    Options *options = read_good_line("-nu 0.5 -t_end 1 -define U=4*nu -u0_1 -U*sin(y) "
                                      "-force_2 x*t -stream 0*U -theta 0");
    const Flow *flow = &options_job(options)->flow;
    assert_within(field_at(&flow->omega0.vector[0], 0, -1, 0), 2 * sin(1), 1e-15);
    assert_within(field_at(&flow->source.vector[1], 2, -1, 3), 6, 0);
    assert_true(!vorticity_varies_in_time(&flow->omega0) &&
                vorticity_varies_in_time(&flow->source));
    assert_true(!flow->stream[0].at && flow->theta.at);
    assert_string_equal(flow->source.name, "-force_2");
    options_destroy(options);
}

static void bad_values_are_refused(void **state) {
    (void)state;
    static const char *const CASES[][2] = {
        {BASE "-nu 0", "-nu: must be greater than 0"},
        {BASE "-nu -0.1", "-nu: must be greater than 0"},
        {BASE "-nu nan", "not a finite number"},
        {BASE "-dt inf", "not a finite number"},
        {BASE "-dt decide", "unknown name 'decide'"},
        {BASE "-dt 0,15", "decimals with a point"},
        {BASE "-box -1,1,0,15", "decimals with a point"},
        {BASE "-plate -1,5 -1", "one number or two"},
        {BASE "-plate 0,5;1,5", "needs 2 numbers"},
        {BASE "-define a=0,5", "decimals with a point"},
        {BASE "-box 1,2", "needs 3 numbers"},
        {BASE "-box 1,,2", "a value is missing"},
        {BASE "-box 1,-1,2", "less than the second"},
        {BASE "-box -1,1,-2", "DEPTH must be greater than 0"},
        {BASE "-grid_x1 0,1,2.5", "COUNT must be a whole number"},
        {BASE "-grid_x1 1,0,5", "MIN must be less than MAX"},
        {BASE "-lattice_n 0,0,0", "empty"},
        {BASE "-particles 1.5", "whole number"},
        {BASE "-particles 100.000", "ambiguous"},
        {BASE "-particles 100,000", "thousands"},
        {BASE "-particles 1e20", "at most"},
        {BASE "-seed 9223372036854775808", "less than 2^63"},
        {BASE "-seed -1", "at least 0"},
        {BASE "-wall slip", "use one of noslip, printed, given, none"},
        {BASE "-stream x", "-stream: in 'x': this value cannot depend on x"},
        {BASE "-theta x2", "cannot depend on x2"},
        {BASE "-define a=b,b=a", "through itself"},
        {BASE "-define t=1", "has a meaning already"},
        {BASE "-define nu=1", "set by -nu"}};
    for (int i = 0; i < COUNT_OF(CASES); i++)
        assert_line_refused(CASES[i][0], CASES[i][1]);
}

static Setting setting_named(Options *options, const Job *job, const char *name) {
    Provenance provenance;
    Error error = {0};
    assert_int_equal(options_describe(options, job, &provenance, &error), OK);
    for (int i = 0; i < provenance.count; i++)
        if (strcmp(provenance.settings[i].name, name) == 0) return provenance.settings[i];
    return (Setting){.text = ""};
}

static void resolved_values_are_described_and_restored_to_the_bit(void **state) {
    (void)state;
    Options *options = read_good_line(BASE "-seed 0");
    Job *job = options_job(options), resolved = *job;
    assert_null(setting_named(options, &resolved, "dt").name);
    assert_true(setting_named(options, &resolved, "seed").is_integer);
    assert_int_equal(setting_named(options, &resolved, "t_end").role, ROLE_EXTENT);
    resolved.method.dt = 0.1 + 0.2;
    resolved.method.kernel = KERNEL_IMAGE;
    resolved.grid_x1 = (Axis){-PI / 7, 1e-9 / 3, 65};
    Error error = {0};
    for (const char *const *name = (const char *[]){"dt", "kernel", "grid_x1", NULL}; *name; name++)
        options_restore(options, *name, setting_named(options, &resolved, *name).text, &error);
    assert_accepted("the settings", &error);
    assert_true(job->method.dt == resolved.method.dt && job->method.kernel == KERNEL_IMAGE);
    assert_memory_equal(&job->grid_x1, &resolved.grid_x1, sizeof(Axis));
    options_destroy(options);
}

static uint64_t checksum_of_table(const char *table) {
    write_text("v", table);
    Options *options = read_good_line(BASE "-omega0_file v");
    const Setting setting = setting_named(options, options_job(options), "omega0_file_checksum");
    assert_true(setting.name && setting.role == ROLE_PHYSICS);
    const uint64_t checksum = strtoull(setting.text, NULL, 16);
    options_destroy(options);
    return checksum;
}

static void the_checksum_follows_the_numbers_alone(void **state) {
    (void)state;
    assert_true(checksum_of_table("1,-2,3\n") == checksum_of_table("y;x;gamma\n-2;1;3,0\n"));
    assert_true(checksum_of_table("1,-2,3\n") != checksum_of_table("3,-2,1\n"));
}

static void help_and_version_need_no_flow(void **state) {
    (void)state;
    static const char *const LINES[] = {"-help", "--help -bogus", "-dt 1 -h", "--version"};
    for (int i = 0; i < COUNT_OF(LINES); i++) {
        Options *options = read_good_line(LINES[i]);
        assert_int_equal(options_request(options), i < 3 ? REQUEST_HELP : REQUEST_VERSION);
        options_destroy(options);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(values_reach_the_job),
        cmocka_unit_test(formulas_become_fields),
        cmocka_unit_test(bad_values_are_refused),
        cmocka_unit_test(resolved_values_are_described_and_restored_to_the_bit),
        cmocka_unit_test(the_checksum_follows_the_numbers_alone),
        cmocka_unit_test(help_and_version_need_no_flow)};
    RUN_WITH_MPI(tests);
}
