// What the ranks do together comes out as a plain loop over them would have it.
#include <float.h>
#include <string.h>

#include "base/crew.h"
#include "base/exact_sum.h"
#include "base/mail.h"
#include "base/node_array.h"
#include "support/unit.h"

static void an_exact_sum_forgets_nothing(void **state) {
    (void)state;
    enum { TERMS = 3000 };
    Team team = team_on(MPI_COMM_WORLD);
    for (int trial = 0; trial < 20; trial++) {
        uint64_t seed = 100 * (uint64_t)trial;
        const double left = ldexp(seeded_normal(&seed), 100 * trial - 1060);
        ExactSum sum = {0};
        for (int i = 0; i < TERMS; i++) {
            const double term =
                ldexp(seeded_normal(&seed), (int)seeded_uniform(&seed, -1070, 1020));
            if (i % team.size == team.rank) exact_add(&sum, term);
            if (i / 7 % team.size == team.rank) exact_add(&sum, -term);
        }
        if (team.rank == 0) exact_add(&sum, left);
        exact_share(&team, &sum, 1);
        assert_within(exact_value(sum), left, fabs(left) * DBL_EPSILON);
        exact_add(&sum, NAN);
        assert_true(isinf(exact_value(sum)));
    }
}

static void a_tally_sums_takes_maxima_and_spreads_a_failure(void **state) {
    (void)state;
    Team team = team_on(MPI_COMM_WORLD);
    Tally tally = {.sums = {team.rank + 1}, .maxima = {[TALLY_LENGTH - 1] = team.rank - 99}};
    assert_int_equal(team_tally(&team, &tally), OK);
    assert_within(tally.sums[0], team.size * (team.size + 1) / 2., 0);
    assert_within(tally.maxima[TALLY_LENGTH - 1], team.size - 100, 0);
    assert_int_equal(team_sum_before(&team, team.rank + 1), team.rank * (team.rank + 1) / 2);
    if (team.rank == team.size - 1) fail(&team.error, BAD_INPUT, "of the last");
    assert_int_equal(team_tally(&team, &tally), BAD_INPUT);
    assert_string_equal(team.error.message, "of the last");
}

// Half the pairs of ranks have nothing to say.
static int64_t words_between(int from, int to, int round) {
    uint64_t seed = (uint64_t)(round * 100 + from) * 100 + (uint64_t)to;
    return (int64_t)max(seeded_uniform(&seed, -1, 1) * square(round), 0);
}

static void mail_arrives_whole_and_by_sender(void **state) {
    (void)state;
    Team team = team_on(MPI_COMM_WORLD);
    Mailbox out = {0}, in = {0};
    for (int round = 0; round < 150; round += 3) {
        mailbox_clear(&out);
        for (int to = team.size; to-- > 0;)
            for (int64_t i = 0; i < words_between(team.rank, to, round); i++)
                *(int64_t *)mailbox_add(&out, to, 1, sizeof i, &team.error) = 100 * i + team.rank;
        assert_int_equal(mail_post(&team, &out, &in), OK);
        int64_t read = 0;
        for (int from = 0, p = 0; from<team.size; p += words_between(from++, team.rank, round)> 0)
            for (int64_t i = 0; i < words_between(from, team.rank, round); i++, read++)
                assert_int_equal(((int64_t *)parcel_data(&in, p))[i], 100 * i + from);
        assert_int_equal(in.bytes, read * (int64_t)sizeof read);
    }
    mailbox_release(&out);
    mailbox_release(&in);
}

static void a_crew_is_spread_evenly(void **state) {
    (void)state;
    for (int ranks = 1; ranks < 200; ranks++)
        for (int members = 1; members <= ranks; members *= 2) {
            const Crew crew = {ranks, members};
            int found = 0;
            for (int rank = 0; rank < ranks; rank++)
                if (crew_member(crew, rank) >= 0) {
                    assert_int_equal(crew_member(crew, rank), found);
                    assert_within(rank, (double)found++ * ranks / members, 1);
                }
            assert_int_equal(found, members);
        }
}

static void a_node_keeps_one_copy_of_a_long_array(void **state) {
    (void)state;
    Team team = team_on(MPI_COMM_WORLD);
    for (int count = 0; count < 1000000; count = 30 * count + 10) {
        double *values = team.rank == 0 ? allocate(&team.error, count, sizeof *values) : NULL;
        for (int i = 0; values && i < count; i++)
            values[i] = i;
        NodeArray array;
        assert_int_equal(node_array_share(&team, values, count, &array), OK);
        assert_int_equal(array.mapped > 0, count > 200000 && team.size > 1);
        for (int i = 0; i < count; i++)
            assert_true(array.values[i] == i);
        node_array_release(&array);
    }
}

MAIN_WITH_MPI(cmocka_unit_test(an_exact_sum_forgets_nothing),
              cmocka_unit_test(a_tally_sums_takes_maxima_and_spreads_a_failure),
              cmocka_unit_test(mail_arrives_whole_and_by_sender),
              cmocka_unit_test(a_crew_is_spread_evenly),
              cmocka_unit_test(a_node_keeps_one_copy_of_a_long_array))
