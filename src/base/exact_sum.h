// Sums of reals that do not depend on their order, and so not on the ranks. Where a bound on the
// terms is at hand, fixed_point_scale() is quicker.
#pragma once

#include "base/comm.h"

// A whole number of 2^-1074, in digits of 32 bits that are carried late. Zeroed, it is 0. It takes
// 2^31 terms.
enum { EXACT_DIGITS = 67 };

typedef struct {
    int64_t digits[EXACT_DIGITS];
    int64_t not_finite; // terms
} ExactSum;

// These two are not collective. The value is infinite if a term was not finite.
void exact_add(ExactSum *sum, double term);
double exact_value(ExactSum sum);

// Adds each of `count` sums up over the ranks.
void exact_allreduce(Comm *comm, ExactSum *sums, int count);
