// What all the unit tests share.
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#undef fail // cmocka's; ours reports an Error
#undef fail_msg
#define fail_msg(...) (print_error(__VA_ARGS__), print_error("\n"), _fail(__FILE__, __LINE__))

#include "base/comm.h"
#include "random/random.h"

static inline void assert_within(double value, double expected, double tolerance) {
    if (!(fabs(value - expected) <= tolerance))
        fail_msg("%.17g is not within %g of %.17g", value, tolerance, expected);
}

// Seeded numbers for building a test's input: uniform in (low, high), and standard normal.
static inline double seeded_uniform(uint64_t *seed, double low, double high) {
    return low + (high - low) * uniform_of(random_draw((RandomKey){.seed = 77}, (*seed)++).bits[0]);
}

static inline double seeded_normal(uint64_t *seed) {
    const Draw draw = random_draw((RandomKey){.seed = 77}, (*seed)++);
    return creal(normals_of(draw.bits[0], draw.bits[1]));
}

// Defines main() for tests that need MPI.
#define MAIN_WITH_MPI(...)                                                                         \
    int main(int argc, char **argv) {                                                              \
        const struct CMUnitTest tests[] = {__VA_ARGS__};                                           \
        MPI_Init(&argc, &argv);                                                                    \
        const int failures = cmocka_run_group_tests(tests, NULL, NULL);                            \
        MPI_Finalize();                                                                            \
        return failures;                                                                           \
    }
