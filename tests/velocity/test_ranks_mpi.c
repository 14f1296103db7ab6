// A sum depends on the set of points alone.
#include "velocity/points.h"

static Points alone, shared;

static void order_and_ranks_change_no_bit(void **state) {
    (void)state;
    const Team team = team_on(MPI_COMM_WORLD);
    for (int variant = 0; variant < 8 * SET_KINDS; variant++) {
        const BiotSavart law = {KERNEL_PAPER, variant % 8 < 4 ? 0 : 1, 0.1, 1e-2};
        const VelocitySetup setup = {law, variant % 4, NULL};
        make_set(&alone, variant / 8, 900, true);
        shared.count = 0;
        for (int i = alone.count; i-- > 0;)
            add_point(&shared, alone.x1[i], alone.x2[i], alone.gamma[i]);
        // Every other time, the first rank has no points.
        const Range run = variant % 3 || team.size == 1 ? team_share(&team, shared.count)
                          : team.rank ? even_share(shared.count, team.rank - 1, team.size - 1)
                                      : (Range){0, 0};
        assert_int_equal(evaluate(setup, &alone), evaluate_on(team.comm, setup, &shared, run));
        for (int64_t i = run.first; i < run.first + run.count; i++) {
            assert_memory_equal(&shared.u1[i], &alone.u1[alone.count - 1 - i], sizeof(double));
            assert_memory_equal(&shared.u2[i], &alone.u2[alone.count - 1 - i], sizeof(double));
        }
    }
}

MAIN_WITH_MPI(cmocka_unit_test(order_and_ranks_change_no_bit))
