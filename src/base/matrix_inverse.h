// The inverse of a dense matrix whose rows are distributed over the ranks, by blocked Gauss-Jordan
// elimination in place with column pivoting.
//
// Each entry goes through the same operations in the same order, and none is fused. So its bits
// depend on neither the ranks nor the processor's vector instructions.
#pragma once

#include "base/comm.h"

// Each rank owns the rows of its comm_local_range(). Zeroed, it is empty.
typedef struct {
    int64_t size, stride;
    Range local;
    double *rows;    // aligned to a cache line, within `storage`
    int64_t *pivots; // the column of each row's pivot
    double *product; // working memory for one vector
    void *storage;
} DenseMatrix;

// Allocates a matrix of zeros. Release it whatever the outcome.
Status matrix_create(Comm *comm, int64_t size, DenseMatrix *matrix);
void matrix_release(DenseMatrix *matrix);

// Returns one of this rank's rows, by its index in the whole matrix. It is not collective.
static inline double *matrix_row(const DenseMatrix *matrix, int64_t row) {
    return matrix->rows + (row - matrix->local.first) * matrix->stride;
}

// Replaces the matrix by a permutation of its inverse, in 2 size³ operations, unless it
// `is_singular`. It heeds comm_check_interrupt() after each block of rows.
Status matrix_invert(Comm *comm, DenseMatrix *matrix, bool *is_singular);

// Multiplies `values`, which are the same on every rank, by the inverse of a matrix that has been
// inverted.
void matrix_solve(Comm *comm, const DenseMatrix *inverted, double *values);
