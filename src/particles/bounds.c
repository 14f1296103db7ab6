#include "particles/bounds.h"

Bounds bounds_share(Team *team, Bounds mine) {
    double ends[4] = {-mine.low1, mine.high1, -mine.low2, mine.high2};
    team_reduce(team, ends, 4, MPI_DOUBLE, MPI_MAX);
    // Adding 0 turns -0 into 0, which MPI_MAX does not tell apart.
    return (Bounds){0 - ends[0], 0 + ends[1], 0 - ends[2], 0 + ends[3]};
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
