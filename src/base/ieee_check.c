#include "base/ieee_check.h"

#include "base/numeric.h"

Status ieee_check(Error *error) {
    volatile double fraction = 0.25, zero = 0;
    if (nearest_integer(fraction) == 0 && isnan(zero / zero)) return OK; // NOLINT: that is the test
    return fail(error, FAILED,
                "this build reorders sums or ignores NaN, and would give wrong results; build "
                "without -ffast-math or -Ofast, and with Intel's compiler give -fp-model=precise");
}
