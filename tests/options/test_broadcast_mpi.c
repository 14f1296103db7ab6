// Tests that rank 0 broadcasts the options and the files that they name.
// Each rank works in a directory of its own, and only rank 0's has the files.
#include "options/reading.h"

static void write_on_rank_0(const char *path, const char *text) {
    if (comm_wrap(MPI_COMM_WORLD).rank == 0) write_text(path, text);
}

static void every_rank_gets_what_rank_0_read(void **state) {
    (void)state;
    write_on_rank_0("f", "-nu 0.25\n-t_end 1\n-define a=2\n-overwrite\n-omega0_file v\n");
    write_on_rank_0("v", "0,-1,1\n2,-3,4\n");
    Options *options = read_good_line("-options_file f -define b=3 -source a*b*nu");
    const Job *job = options_job(options);
    assert_within(field_at(&job->flow.source.density, 0, 0, 0), 1.5, 0);
    assert_true(job->overwrite && job->flow.vortex_count == 2);
    assert_within(job->flow.vortices[1].circulation, 4, 0);
    options_destroy(options);
}

static void every_rank_gets_the_refusal(void **state) {
    (void)state;
    write_on_rank_0("f", "-nu 1\n-t_end -1\n");
    write_on_rank_0("v", "0,1,1\n");
    assert_line_refused("-options_file m", "cannot open m");
    assert_line_refused("-options_file f", "-t_end (f, line 2)");
    assert_line_refused("-nu 1 -t_end 1 -omega0_file v", "-omega0_file: v: line 1");
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_rank_gets_what_rank_0_read),
                                       cmocka_unit_test(every_rank_gets_the_refusal)};
    RUN_WITH_MPI(tests);
}
