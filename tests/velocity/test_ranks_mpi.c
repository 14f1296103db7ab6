// Tests that a sum depends only on the set of points, and not on their order or their ranks.
#include "velocity/points.h"

static Points serial, parallel;

static void order_and_ranks_change_no_bit(void **state) {
    (void)state;
    const Comm comm = comm_wrap(MPI_COMM_WORLD);
    for (int variant = 0; variant < 8 * SET_KINDS; variant++) {
        const BiotSavart kernel = {KERNEL_PAPER, variant % 8 < 4 ? 0 : 1, 0.1, 1e-2};
        const VelocitySetup setup = {kernel, variant % 4, NULL};
        make_set(&serial, variant / 8, 900, true);
        parallel.count = 0;
        for (int i = serial.count; i-- > 0;)
            add_point(&parallel, serial.x1[i], serial.x2[i], serial.gamma[i]);
        // In every third variant the first rank has no points.
        const Range range = variant % 3 || comm.size == 1 ? comm_local_range(&comm, parallel.count)
                            : comm.rank ? block_range(parallel.count, comm.rank - 1, comm.size - 1)
                                        : (Range){0, 0};
        assert_int_equal(evaluate(setup, &serial),
                         evaluate_on(comm.mpi_comm, setup, &parallel, range));
        for (int64_t i = range.first; i < range.first + range.count; i++) {
            assert_memory_equal(&parallel.u1[i], &serial.u1[serial.count - 1 - i], sizeof(double));
            assert_memory_equal(&parallel.u2[i], &serial.u2[serial.count - 1 - i], sizeof(double));
        }
    }
}

// There are enough points for each rank to own subtrees that the others receive only in part.
static void a_distributed_tree_changes_no_bit(void **state) {
    (void)state;
    const Comm comm = comm_wrap(MPI_COMM_WORLD);
    for (int variant = 0; variant < 3 * SET_KINDS; variant++) {
        const BiotSavart kernel = {variant % 3 == 2 ? KERNEL_FREE : KERNEL_PAPER, variant % 3 == 1,
                                   variant % 2 ? 1e-3 : 0.02, 1e-3};
        const VelocitySetup setup = {kernel, EVALUATOR_FMM, NULL};
        make_set(&serial, variant / 3, MAX_POINTS, true);
        parallel = serial;
        const Range range = comm_local_range(&comm, parallel.count);
        evaluate(setup, &serial);
        evaluate_on(comm.mpi_comm, setup, &parallel, range);
        assert_memory_equal(parallel.u1 + range.first, serial.u1 + range.first,
                            range.count * sizeof(double));
        assert_memory_equal(parallel.u2 + range.first, serial.u2 + range.first,
                            range.count * sizeof(double));
    }
}

static void mixed_processors_use_the_kernels_of_the_oldest(void **state) {
    (void)state;
    Comm comm = comm_wrap(MPI_COMM_WORLD);
    for (int oldest = 0; simd_kernels(oldest); oldest++) {
        const SimdKernels *local = simd_kernels(comm.rank == comm.size - 1 ? oldest : 0);
        assert_ptr_equal(velocity_common_simd(&comm, local), simd_kernels(oldest));
    }
}

MAIN_WITH_MPI(cmocka_unit_test(order_and_ranks_change_no_bit),
              cmocka_unit_test(a_distributed_tree_changes_no_bit),
              cmocka_unit_test(mixed_processors_use_the_kernels_of_the_oldest))
