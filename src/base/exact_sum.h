// Exact summation of doubles in a long accumulator (a Kulisch superaccumulator). The result does
// not depend on the order of the terms, and so not on the ranks. If a bound on the terms is known,
// fixed_point_scale() is faster.
#pragma once

#include "base/comm.h"

// The sum is an integer multiple of 2^-1074, held in 32-bit digits with deferred carries. It can
// take 2^31 terms. A zeroed ExactSum is 0.
enum { EXACT_DIGITS = 67 };

typedef struct {
    int64_t digits[EXACT_DIGITS];
    int64_t not_finite; // the number of terms that were infinite or NaN
} ExactSum;

// Neither function is collective. The value is infinite if any term was not finite.
void exact_add(ExactSum *sum, double term);
double exact_value(ExactSum sum);

// Sums each of `count` accumulators over the ranks, in place.
void exact_allreduce(Comm *comm, ExactSum *sums, int count);
