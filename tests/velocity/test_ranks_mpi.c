// A sum depends on the set of points alone.
#include "velocity/points.h"

static Points alone, shared;

static void order_and_ranks_change_no_bit(void **state) {
    (void)state;
    const Comm comm = comm_wrap(MPI_COMM_WORLD);
    for (int variant = 0; variant < 8 * SET_KINDS; variant++) {
        const BiotSavart kernel = {KERNEL_PAPER, variant % 8 < 4 ? 0 : 1, 0.1, 1e-2};
        const VelocitySetup setup = {kernel, variant % 4, NULL};
        make_set(&alone, variant / 8, 900, true);
        shared.count = 0;
        for (int i = alone.count; i-- > 0;)
            add_point(&shared, alone.x1[i], alone.x2[i], alone.gamma[i]);
        // Every other time, the first rank has no points.
        const Range run = variant % 3 || comm.size == 1 ? comm_local_range(&comm, shared.count)
                          : comm.rank ? block_range(shared.count, comm.rank - 1, comm.size - 1)
                                      : (Range){0, 0};
        assert_int_equal(evaluate(setup, &alone), evaluate_on(comm.mpi_comm, setup, &shared, run));
        for (int64_t i = run.first; i < run.first + run.count; i++) {
            assert_memory_equal(&shared.u1[i], &alone.u1[alone.count - 1 - i], sizeof(double));
            assert_memory_equal(&shared.u2[i], &alone.u2[alone.count - 1 - i], sizeof(double));
        }
    }
}

// Enough points for each rank to have branches that the others see only in part.
static void a_shared_tree_changes_no_bit(void **state) {
    (void)state;
    const Comm comm = comm_wrap(MPI_COMM_WORLD);
    for (int variant = 0; variant < 3 * SET_KINDS; variant++) {
        const BiotSavart kernel = {variant % 3 == 2 ? KERNEL_FREE : KERNEL_PAPER, variant % 3 == 1,
                                   variant % 2 ? 1e-3 : 0.02, 1e-3};
        const VelocitySetup setup = {kernel, EVALUATOR_FMM, NULL};
        make_set(&alone, variant / 3, MAX_POINTS, true);
        shared = alone;
        const Range run = comm_local_range(&comm, shared.count);
        evaluate(setup, &alone);
        evaluate_on(comm.mpi_comm, setup, &shared, run);
        assert_memory_equal(shared.u1 + run.first, alone.u1 + run.first,
                            run.count * sizeof(double));
        assert_memory_equal(shared.u2 + run.first, alone.u2 + run.first,
                            run.count * sizeof(double));
    }
}

static void mixed_processors_use_the_kernels_of_the_oldest(void **state) {
    (void)state;
    Comm comm = comm_wrap(MPI_COMM_WORLD);
    for (int oldest = 0; simd_kernels(oldest); oldest++) {
        const SimdKernels *own = simd_kernels(comm.rank == comm.size - 1 ? oldest : 0);
        assert_ptr_equal(velocity_common_simd(&comm, own), simd_kernels(oldest));
    }
}

MAIN_WITH_MPI(cmocka_unit_test(order_and_ranks_change_no_bit),
              cmocka_unit_test(a_shared_tree_changes_no_bit),
              cmocka_unit_test(mixed_processors_use_the_kernels_of_the_oldest))
