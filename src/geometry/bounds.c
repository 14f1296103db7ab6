#include "geometry/bounds.h"

void bounds_allreduce_all(Comm *comm, Bounds *bounds, int count) {
    for (int b = 0; b < count; b++)
        bounds_to_maxima(bounds[b], (double *)&bounds[b]);
    comm_allreduce(comm, bounds, 4 * (int64_t)count, MPI_DOUBLE, MPI_MAX);
    for (int b = 0; b < count; b++)
        bounds[b] = bounds_of_maxima((const double *)&bounds[b]);
}

// Each iteration takes four values, to hide the latency of the reductions. A value that is not
// finite turns `nan_check` into NaN.
HOT_LOOP static Span scan(const double *values, int64_t count) {
    double low = INFINITY, high = -INFINITY, nan_check = 0;
    const int64_t quarter = (count + 3) / 4, second = count / 4, third = count / 2,
                  last = count - quarter;
#pragma omp simd reduction(min : low) reduction(max : high) reduction(+ : nan_check)
    for (int64_t i = 0; i < quarter; i++) {
        const double a = values[i], b = values[second + i], c = values[third + i],
                     d = values[last + i];
        const double least = min(min(a, b), min(c, d)), most = max(max(a, b), max(c, d));
        low = least < low ? least : low;
        high = most > high ? most : high;
        nan_check += (0 * a + 0 * b) + (0 * c + 0 * d);
    }
    return nan_check == 0 ? (Span){low, high} : (Span){-INFINITY, INFINITY};
}

Span span_of(const double *values, int64_t count) {
    return scan(values, count);
}

// Up to this many points, a scalar loop is faster than the vector loop.
enum { FEW_POINTS = 64 };

Bounds bounds_of(const double *x1, const double *x2, int64_t count) {
    if (count <= FEW_POINTS) {
        Bounds bounds = NO_BOUNDS;
        double nan_check = 0;
        for (int64_t i = 0, j = count - 1; i <= j; i++, j--) {
            bounds.low1 = min(bounds.low1, min(x1[i], x1[j]));
            bounds.high1 = max(bounds.high1, max(x1[i], x1[j]));
            bounds.low2 = min(bounds.low2, min(x2[i], x2[j]));
            bounds.high2 = max(bounds.high2, max(x2[i], x2[j]));
            nan_check += (x1[i] + x1[j]) + (x2[i] + x2[j]);
        }
        if (isfinite(nan_check)) return bounds;
    }
    const Span along = scan(x1, count), across = scan(x2, count);
    return (Bounds){along.low, along.high, across.low, across.high};
}
