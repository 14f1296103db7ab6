// Beside a boundary the velocity along it is θ max(d, 0), and the blob rounds that kink off. What
// the sum gives on the solid side is all error, and shows how much to take away further out.
#pragma once

#include "base/numeric.h"

enum { BLOB_ERROR_POINTS = 256 };

// By the distance d/δ: the error against that on the boundary, and its integral from there.
typedef struct {
    double along[BLOB_ERROR_POINTS + 2], integral[BLOB_ERROR_POINTS + 2];
} BlobError;

void blob_error_tabulate(BlobError *table);

// One of those columns, at 0 ≤ d/δ ≤ 1.
static inline double blob_error_at(const double *column, double distance) {
    const double place = distance * BLOB_ERROR_POINTS;
    const int i = (int)place;
    return column[i] + (place - i) * (column[i + 1] - column[i]);
}
