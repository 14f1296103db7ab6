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
    const int exponent = (int)(bits << 1 >> (FRACTION_BITS + 1)), place = (int)max(exponent - 1, 0);
    const uint64_t leading = UINT64_C(1) << FRACTION_BITS,
                   whole = bits % leading + (exponent > 0 ? leading : 0),
                   upper = whole >> (DIGIT_BITS - place % DIGIT_BITS);
    const int64_t sign = term < 0 ? -1 : 1;
    int64_t *digit = sum->digits + place / DIGIT_BITS;
    digit[0] += sign * (uint32_t)(whole << place % DIGIT_BITS);
    digit[1] += sign * (uint32_t)upper;
    digit[2] += sign * (int64_t)(upper >> DIGIT_BITS);
}

// Leaves each digit between -BASE/2 and BASE/2, which a number can be in only one way.
static void carry(ExactSum *sum) {
    for (int d = 0; d + 1 < EXACT_DIGITS; d++) {
        const int64_t kept = cyclic(sum->digits[d] + BASE / 2, BASE) - BASE / 2;
        sum->digits[d + 1] += (sum->digits[d] - kept) / BASE;
        sum->digits[d] = kept;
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
