#include "geometry/bounds.h"

// Adding 0 turns -0 into 0, which MPI_MAX does not tell apart.
static void negate_lows(Bounds *bounds, int count) {
    for (Bounds *b = bounds; b < bounds + count; b++)
        *b = (Bounds){0 - b->low1, 0 + b->high1, 0 - b->low2, 0 + b->high2};
}

void bounds_share_all(Team *team, Bounds *bounds, int count) {
    negate_lows(bounds, count);
    team_reduce(team, bounds, 4 * (int64_t)count, MPI_DOUBLE, MPI_MAX);
    negate_lows(bounds, count);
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
