#include "base/exact_sum.h"

#include <string.h>

enum { DIGIT_BITS = 32, FRACTION_BITS = 52, LOWEST_POWER = -1074 };
static const int64_t BASE = INT64_C(1) << DIGIT_BITS;

void exact_add(ExactSum *sum, double term) {
    if (!isfinite(term)) {
        sum->not_finite++;
        return;
    }
    uint64_t bits;
    memcpy(&bits, &term, sizeof bits);
    const int exponent = (int)(bits << 1 >> (FRACTION_BITS + 1)),
              position = (int)max(exponent - 1, 0);
    const uint64_t leading = UINT64_C(1) << FRACTION_BITS,
                   significand = bits % leading + (exponent > 0 ? leading : 0),
                   upper = significand >> (DIGIT_BITS - position % DIGIT_BITS);
    const int64_t sign = term < 0 ? -1 : 1;
    int64_t *digit = sum->digits + position / DIGIT_BITS;
    digit[0] += sign * (uint32_t)(significand << position % DIGIT_BITS);
    digit[1] += sign * (uint32_t)upper;
    digit[2] += sign * (int64_t)(upper >> DIGIT_BITS);
}

// Propagates the carries. Each digit ends in [-BASE/2, BASE/2), which makes the representation
// unique.
static void carry(ExactSum *sum) {
    for (int d = 0; d + 1 < EXACT_DIGITS; d++) {
        const int64_t remainder = cyclic(sum->digits[d] + BASE / 2, BASE) - BASE / 2;
        sum->digits[d + 1] += (sum->digits[d] - remainder) / BASE;
        sum->digits[d] = remainder;
    }
}

double exact_value(ExactSum sum) {
    double value = 0;
    carry(&sum);
    for (int d = 0; d < EXACT_DIGITS; d++)
        if (sum.digits[d]) value += ldexp((double)sum.digits[d], DIGIT_BITS * d + LOWEST_POWER);
    return sum.not_finite ? INFINITY : value;
}

void exact_allreduce(Comm *comm, ExactSum *sums, int count) {
    for (int s = 0; s < count; s++)
        carry(&sums[s]);
    comm_allreduce(comm, sums, count * (int64_t)(sizeof *sums / sizeof(int64_t)), MPI_INT64_T,
                   MPI_SUM);
}
