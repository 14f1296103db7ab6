// Tests the collectives and exchanges against what a plain loop over the ranks would give.
#include <float.h>
#include <string.h>

#include "base/exact_sum.h"
#include "base/exchange.h"
#include "base/shared_array.h"
#include "base/subcomm.h"
#include "support/unit.h"

static void an_exact_sum_survives_cancellation(void **state) {
    (void)state;
    enum { TERMS = 3000 };
    Comm comm = comm_wrap(MPI_COMM_WORLD);
    for (int trial = 0; trial < 20; trial++) {
        uint64_t seed = 100 * (uint64_t)trial;
        const double remainder = ldexp(seeded_normal(&seed), 100 * trial - 1060);
        ExactSum sum = {0};
        for (int i = 0; i < TERMS; i++) {
            const double term =
                ldexp(seeded_normal(&seed), (int)seeded_uniform(&seed, -1070, 1020));
            if (i % comm.size == comm.rank) exact_add(&sum, term);
            if (i / 7 % comm.size == comm.rank) exact_add(&sum, -term);
        }
        if (comm.rank == 0) exact_add(&sum, remainder);
        exact_allreduce(&comm, &sum, 1);
        assert_within(exact_value(sum), remainder, fabs(remainder) * DBL_EPSILON);
        exact_add(&sum, NAN);
        assert_true(isinf(exact_value(sum)));
    }
}

static void a_mixed_reduction_sums_takes_maxima_and_propagates_a_failure(void **state) {
    (void)state;
    Comm comm = comm_wrap(MPI_COMM_WORLD);
    Reduction reduction = {.sums = {comm.rank + 1},
                           .maxima = {[REDUCTION_LENGTH - 1] = comm.rank - 99}};
    assert_int_equal(comm_allreduce_mixed(&comm, &reduction), OK);
    assert_within(reduction.sums[0], comm.size * (comm.size + 1) / 2., 0);
    assert_within(reduction.maxima[REDUCTION_LENGTH - 1], comm.size - 100, 0);
    assert_int_equal(comm_exscan(&comm, comm.rank + 1), comm.rank * (comm.rank + 1) / 2);
    if (comm.rank == comm.size - 1) fail(&comm.error, BAD_INPUT, "of the last");
    assert_int_equal(comm_allreduce_mixed(&comm, &reduction), BAD_INPUT);
    assert_string_equal(comm.error.message, "of the last");
}

// Half of the pairs of ranks exchange nothing.
static int64_t words_between(int from, int to, int round) {
    uint64_t seed = (uint64_t)(round * 100 + from) * 100 + (uint64_t)to;
    return (int64_t)max(seeded_uniform(&seed, -1, 1) * square(round), 0);
}

static void a_sparse_exchange_delivers_every_message_in_sender_order(void **state) {
    (void)state;
    Comm comm = comm_wrap(MPI_COMM_WORLD);
    ExchangeBuffer out = {0}, in = {0};
    for (int round = 0; round < 150; round += 3) {
        exchange_buffer_clear(&out);
        for (int to = comm.size; to-- > 0;)
            for (int64_t i = 0; i < words_between(comm.rank, to, round); i++)
                *(int64_t *)exchange_buffer_add(&out, to, 1, sizeof i, &comm.error) =
                    100 * i + comm.rank;
        assert_int_equal(sparse_exchange(&comm, &out, &in), OK);
        int64_t read = 0;
        for (int from = 0, p = 0; from<comm.size; p += words_between(from++, comm.rank, round)> 0)
            for (int64_t i = 0; i < words_between(from, comm.rank, round); i++, read++)
                assert_int_equal(((int64_t *)message_data(&in, p))[i], 100 * i + from);
        assert_int_equal(in.bytes, read * (int64_t)sizeof read);
    }
    exchange_buffer_release(&out);
    exchange_buffer_release(&in);
}

static void a_subcommunicator_is_spread_evenly(void **state) {
    (void)state;
    for (int ranks = 1; ranks < 200; ranks++)
        for (int members = 1; members <= ranks; members *= 2) {
            const Subcomm subcomm = {ranks, members};
            int found = 0;
            for (int rank = 0; rank < ranks; rank++)
                if (subcomm_member(subcomm, rank) >= 0) {
                    assert_int_equal(subcomm_member(subcomm, rank), found);
                    assert_within(rank, (double)found++ * ranks / members, 1);
                }
            assert_int_equal(found, members);
        }
}

static void a_node_keeps_one_copy_of_a_long_array(void **state) {
    (void)state;
    Comm comm = comm_wrap(MPI_COMM_WORLD);
    for (int count = 0; count < 1000000; count = 30 * count + 10) {
        double *values = comm.rank == 0 ? allocate(&comm.error, count, sizeof *values) : NULL;
        for (int i = 0; values && i < count; i++)
            values[i] = i;
        SharedArray array;
        assert_int_equal(shared_array_broadcast(&comm, values, count, &array), OK);
        assert_int_equal(array.mapped > 0, count > 200000 && comm.size > 1);
        for (int i = 0; i < count; i++)
            assert_true(array.values[i] == i);
        shared_array_release(&array);
    }
}

MAIN_WITH_MPI(cmocka_unit_test(an_exact_sum_survives_cancellation),
              cmocka_unit_test(a_mixed_reduction_sums_takes_maxima_and_propagates_a_failure),
              cmocka_unit_test(a_sparse_exchange_delivers_every_message_in_sender_order),
              cmocka_unit_test(a_subcommunicator_is_spread_evenly),
              cmocka_unit_test(a_node_keeps_one_copy_of_a_long_array))
