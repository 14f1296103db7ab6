#include "geometry/bounds.h"

void bounds_share_all(Team *team, Bounds *bounds, int count) {
    for (int b = 0; b < count; b++)
        bounds_to_maxima(bounds[b], (double *)&bounds[b]);
    team_reduce(team, bounds, 4 * (int64_t)count, MPI_DOUBLE, MPI_MAX);
    for (int b = 0; b < count; b++)
        bounds[b] = bounds_of_maxima((const double *)&bounds[b]);
}

HOT_LOOP static Span scan(const double *values, int64_t count) {
    double low = INFINITY, high = -INFINITY, poison = 0;
#pragma omp simd reduction(min : low) reduction(max : high) reduction(+ : poison)
    for (int64_t i = 0; i < count; i++) {
        low = values[i] < low ? values[i] : low;
        high = values[i] > high ? values[i] : high;
        poison += 0 * values[i];
    }
    return poison == 0 ? (Span){low, high} : (Span){-INFINITY, INFINITY};
}

Span span_of(const double *values, int64_t count) {
    return scan(values, count);
}
