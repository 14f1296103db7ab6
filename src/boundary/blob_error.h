// A table of the error that the blob's smoothing causes beside a no-slip boundary. At a distance d
// the tangential velocity is θ max(d, 0), and the blob rounds off that kink. The true velocity on
// the solid side is 0, so the sum's value there gives the size of the error. This profile gives its
// decay into the fluid. Nothing here is collective.
#pragma once

#include "base/numeric.h"

enum { BLOB_ERROR_POINTS = 256 };

// Both columns are tabulated at equal steps of d/δ. `along` is the tangential error relative to its
// value on the boundary, and `integral` is the integral of that from the boundary to d/δ.
typedef struct {
    double along[BLOB_ERROR_POINTS + 2], integral[BLOB_ERROR_POINTS + 2];
} BlobError;

void blob_error_tabulate(BlobError *table);

// Interpolates a column of the table linearly, at 0 ≤ d/δ ≤ 1.
static inline double blob_error_at(const double *column, double distance) {
    const double position = distance * BLOB_ERROR_POINTS;
    const int i = (int)position;
    return column[i] + (position - i) * (column[i + 1] - column[i]);
}
