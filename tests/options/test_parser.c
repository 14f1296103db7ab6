// Tests that the many ways of writing options parse to the same settings, and that mistakes are
// named.
#include "options/reading.h"

#define BASE "-nu 1 -t_end 1 "

static void command_lines_give_the_clean_result(void **state) {
    (void)state;
    static const char *const CASES[][2] = {
        {BASE "--nu 0.1", BASE "-nu 0.1"},
        {BASE "-nu = 0.1 -dt=2 --t-end= 3 -blob =4", BASE "-nu 0.1 -dt 2 -t_end 3 -blob 4"},
        {BASE "–nu 0.1 —DT 1d-3 −plate −1,–0.5", BASE "-nu 0.1 -dt 0.001 -plate -1,-0.5"},
        {BASE "-particles 1e6 -seed 2**10", BASE "-particles 1000000 -seed 1024"},
        {BASE "-box -1, 1 , 2", BASE "-box -1,1,2"},
        {BASE "-box -2 -1 2", BASE "-box -2,-1,2"},
        {BASE "-box -pi pi 2", BASE "-box -3.141592653589793,3.141592653589793,2"},
        {BASE "-omega0 1 + y -x * sin (t) -dt 1", BASE "-omega0 1+y-x*sin(t) -dt 1"},
        {BASE "-omega0 y < 0 and np.sin(x) > 0", BASE "-omega0 y<0&&sin(x)>0"},
        {BASE "-define r=hypot(x,y),s=2*r -psi0 s",
         BASE "-define s=2*r,r=hypot(x,y) -psi0 (2*(hypot(x,y)))"},
        {BASE "-output =1+1.h5 -profile = p", BASE "-output==1+1.h5 -profile p"},
        {BASE "-probes (0, -1); [2*pi, -2];", BASE "-probes 0,-1;6.283185307179586,-2"},
        {BASE "-omega0 x -y", BASE "-omega0 x~-~y"},
        {BASE "-omega0 y < 0 && x > 0 ? nu : -pi", BASE "-omega0 y<0&&x>0?nu:-pi"},
        {BASE "-define U0=2 -u0_1 -U0*sin(x2)", BASE "-define U0=2 -u0_1=-U0*sin(x2)"},
        {BASE "-define h = 1, dt = 2 -source -h", BASE "-define dt=2,h=1 -source=-h"},
        {BASE "-overwrite -restart no -dry_run=TRUE", BASE "-overwrite on -dry_run"},
        {BASE "-max_walltime 01:30:05", BASE "-max_walltime 5405"},
        {BASE "-scheme Stratified -layer Inf", BASE "-layer ∞"}};
    for (int i = 0; i < COUNT_OF(CASES); i++)
        assert_same_settings(CASES[i][0], CASES[i][1]);
}

static void files_give_the_clean_result(void **state) {
    (void)state;
    static const char *const FILES[] = {
        "-nu 0.1\n-t_end 2\n-omega0 -x*(1+y)\n-output a#b",
        "\ufeff# caf\xe9's\r\n-nu 0.1#c\r\n-t_end\t2\r\n-omega0 -x*(1+y)\r\n-output a#b # e\r\n",
        "nu = 0.1\n% c\n! d\nt_end=2\nomega0 = -x * (1 + y)\noutput=a#b\n",
        "-nu 0.1 -t_end 2 \\\n  -omega0 \\\n '-x * (1 + y)' -output=\"a#b\"\n",
        "–nu 0.1\n--t_end 2\n-omega0 “−x × (1 + y)”\n-output ‘a#b’\n",
        "-nu 0.1\n-t_end 2\n-omega0 -x *\n\n   (1 + y)\n-output a#b\n"};
    for (int i = 0; i < COUNT_OF(FILES); i++) {
        write_text("f", FILES[i]);
        assert_same_settings("-options_file f", "-nu 0.1 -t_end 2 -omega0 -x*(1+y) -output a#b");
    }
}

static void yaml_gives_the_same(void **state) {
    (void)state;
    write_text("y", "nu: 0.1\nt_end: 2 # c\nbox: [-1, 1, 2]\nomega0: -x * y\noverwrite: true\n");
    assert_same_settings("-options_file_yaml y",
                         "-nu 0.1 -t_end 2 -box -1,1,2 -omega0 -x*y -overwrite");
    write_text("y", "mu: 1\n");
    assert_line_refused("-options_file_yaml y", "-mu (y): unknown option; did you mean -nu?");
    write_text("y", "nu: [1\n");
    assert_line_refused("-options_file_yaml y", "y: not valid YAML");
    static const char *const NESTINGS[] = {"[", "{a: ", "- ", "&a [*a, *a], "};
    for (int i = 0; i < COUNT_OF(NESTINGS); i++) {
        FILE *file = fopen("y", "w");
        for (int depth = 0; depth < 50000; depth++)
            fputs(NESTINGS[i], file);
        fclose(file);
        assert_line_refused("-options_file_yaml y", "y: nested more than");
    }
}

static void later_options_override_earlier_ones(void **state) {
    (void)state;
    write_text("a", "-dt 1\n-blob 1\n-options_file b\n-wake 1\n-define Re=10,U=2*Re\n");
    write_text("b", "-blob 2\n-wake 2\n-period 2\n-nu 1/Re\n");
    assert_same_settings("-dt 3 -t_end 1 -options_file a -period 3 -define Re=20",
                         "-t_end 1 -dt 1 -blob 2 -wake 1 -period 3 -nu 0.05 -define Re=20,U=40");
}

static void a_later_form_replaces_one_from_elsewhere(void **state) {
    (void)state;
    write_text("a", BASE "\n-omega0 x\n-force_1 y\n-force_2 x*x\n");
    assert_same_settings("-options_file a -u0_1 y -source t", BASE "-u0_1 y -source t");
    assert_same_settings("-options_file a -force_1 t", BASE "-omega0 x -force_1 t -force_2 x*x");
    assert_line_refused(BASE "-omega0 x -u0_2 x", "-u0_2: -omega0 gives the initial state");
    assert_line_refused("-options_file a -omega0_time 1", "-omega0_time: needs a gridded file");
    write_text("a", "-source x\n-force_1 y\n");
    assert_line_refused("-options_file a", "-force_1 (a, line 2): -source gives the source");
}

static void mistakes_on_the_command_line_are_named(void **state) {
    (void)state;
    write_text("c", "");
    static const char *const CASES[][2] = {
        {"-t_end 1", "-nu is required"},
        {"-nu -t_end 1", "-nu: a value is missing"},
        {BASE "-dt", "-dt: a value is missing"},
        {BASE "-output -overwrit", "-output: a value is missing"},
        {BASE "-partcles 5", "-partcles: unknown option; did you mean -particles?"},
        {BASE "-tend 5", "did you mean -t_end?"},
        {BASE "-omega0 x -sede 5", "did you mean -seed?"},
        {BASE "-checkpoint 5", "did you mean -checkpoint_every?"},
        {BASE "-walltime 5", "did you mean -max_walltime?"},
        {BASE "-inflow 1", "-inflow: unknown option; -help lists them"},
        {BASE "-time 1", "-time: unknown option; -help lists them"},
        {BASE "-Re 100", "unknown option; -help lists them"},
        {BASE "-define r=x -dt r", "cannot depend on r"},
        {BASE "-define r=x+z", "unknown name 'z'"},
        {BASE "-log_view", "-log_view: unknown option"},
        {BASE "dt=0.1", "write -dt"},
        {BASE "c", "c: belongs to no option; write -options_file"},
        {BASE "./case.opts", "write -options_file"},
        {BASE "-output my run.h5", "run.h5: stray text after -output"},
        {BASE "-restart maybe", "-restart: takes no value"},
        {BASE "-options_file m", "-options_file: cannot open m"}};
    for (int i = 0; i < COUNT_OF(CASES); i++)
        assert_line_refused(CASES[i][0], CASES[i][1]);
}

static void mistakes_in_a_file_are_named_with_their_line(void **state) {
    (void)state;
    static const char *const CASES[][2] = {
        {"\n\n-nu 0,1\n", "-nu (f, line 3): in '0,1': stray comma"},
        {"-dt\n0.1\n", "-dt (f, line 1): a value is missing"},
        {"-dt 1\n2\n", "2 (f, line 2): belongs to no option"},
        {"-dt 1\nblop = 2\n", "-blop (f, line 2): unknown option; did you mean -blob?"},
        {"#\n-omega0 \"x\n", "f: line 2: a closing quotation mark"},
        {"-define a=1\n-define b=c\n", "-define (f, line 2): in 'c': unknown name"},
        {"-options_file f\n", "name itself"}};
    for (int i = 0; i < COUNT_OF(CASES); i++) {
        write_text("f", CASES[i][0]);
        assert_line_refused(BASE "-options_file f", CASES[i][1]);
    }
}

// Whatever is accepted gives the same settings when those are read again.
static void damaged_files_are_refused_or_stable(void **state) {
    (void)state;
    uint64_t seed = 1;
    int accepted = 0;
    for (int trial = 0; trial < 1500; trial++) {
        char text[512];
        mangle("-nu = 1/Re # c\n-t_end 1d-1 -define Re=10, U=2\n-u0_1 '-U * sin(y)'\n"
               "-box -1, 1, 2\n-particles 1e4 \\\n-restart -wall none\n",
               &seed, text);
        write_text("f", text);
        Error error;
        Options *options = read_line("-options_file f", &error);
        assert_int_equal(error.status, options ? OK : BAD_INPUT);
        if (!options) continue;
        write_text("g", list_settings(options).text);
        assert_same_settings("-options_file g", "-options_file f");
        accepted++;
    }
    assert_true(accepted > 30);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(command_lines_give_the_clean_result),
        cmocka_unit_test(files_give_the_clean_result),
        cmocka_unit_test(yaml_gives_the_same),
        cmocka_unit_test(later_options_override_earlier_ones),
        cmocka_unit_test(a_later_form_replaces_one_from_elsewhere),
        cmocka_unit_test(mistakes_on_the_command_line_are_named),
        cmocka_unit_test(mistakes_in_a_file_are_named_with_their_line),
        cmocka_unit_test(damaged_files_are_refused_or_stable)};
    RUN_WITH_MPI(tests);
}
