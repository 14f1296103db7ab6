// Tests the distributed inverse against known solutions, and that the ranks do not change its bits.
#include "base/matrix_inverse.h"
#include "support/unit.h"

enum { MAX_SIZE = 301 };

// The diagonal is zero, so an elimination without pivoting would fail.
static double entry(int64_t size, int64_t row, int64_t column) {
    uint64_t seed = (uint64_t)(row * size + column);
    return row == column && size > 1 ? 0 : seeded_uniform(&seed, -1, 1);
}

static DenseMatrix random_matrix(Comm *comm, int64_t size) {
    DenseMatrix matrix;
    assert_int_equal(matrix_create(comm, size, &matrix), OK);
    for (int64_t i = matrix.local.first; i < matrix.local.first + matrix.local.count; i++)
        for (int64_t j = 0; j < size; j++)
            matrix_row(&matrix, i)[j] = entry(size, i, j);
    return matrix;
}

// The solution is cos(j).
static void solve_on(MPI_Comm mpi_comm, int64_t size, double *values) {
    Comm comm = comm_wrap(mpi_comm);
    DenseMatrix matrix = random_matrix(&comm, size);
    for (int64_t i = 0; i < size; i++) {
        values[i] = 0;
        for (int64_t j = 0; j < size; j++)
            values[i] += entry(size, i, j) * cos((double)j);
    }
    bool is_singular;
    assert_int_equal(matrix_invert(&comm, &matrix, &is_singular), OK);
    assert_false(is_singular);
    matrix_solve(&comm, &matrix, values);
    matrix_release(&matrix);
}

static void it_solves_with_the_same_bits_on_any_ranks(void **state) {
    (void)state;
    static const int64_t SIZES[] = {1, 2, 17, 128, 129, MAX_SIZE};
    for (int s = 0; s < COUNT_OF(SIZES); s++) {
        double serial[MAX_SIZE], parallel[MAX_SIZE];
        solve_on(MPI_COMM_SELF, SIZES[s], serial);
        solve_on(MPI_COMM_WORLD, SIZES[s], parallel);
        for (int64_t j = 0; j < SIZES[s]; j++)
            assert_within(serial[j], cos((double)j), 1e-9);
        assert_memory_equal(serial, parallel, SIZES[s] * sizeof(double));
    }
}

static void every_rank_finds_a_singular_matrix(void **state) {
    (void)state;
    Comm comm = comm_wrap(MPI_COMM_WORLD);
    DenseMatrix matrix = random_matrix(&comm, MAX_SIZE);
    for (int64_t i = 0; i < matrix.local.count; i++)
        matrix_row(&matrix, matrix.local.first + i)[7] = 0;
    bool is_singular;
    assert_int_equal(matrix_invert(&comm, &matrix, &is_singular), OK);
    assert_true(is_singular);
    matrix_release(&matrix);
}

static void an_interrupt_on_one_rank_stops_all(void **state) {
    (void)state;
    Comm comm = comm_wrap(MPI_COMM_WORLD);
    DenseMatrix matrix = random_matrix(&comm, MAX_SIZE);
    const sig_atomic_t flag = comm.rank == comm.size - 1;
    comm.interrupt = &flag;
    bool is_singular;
    assert_int_equal(matrix_invert(&comm, &matrix, &is_singular), STOPPED_EARLY);
    matrix_release(&matrix);
}

MAIN_WITH_MPI(cmocka_unit_test(it_solves_with_the_same_bits_on_any_ranks),
              cmocka_unit_test(every_rank_finds_a_singular_matrix),
              cmocka_unit_test(an_interrupt_on_one_rank_stops_all))
