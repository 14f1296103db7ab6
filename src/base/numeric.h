// Small numerical functions that every layer uses: minima and maxima, rounding, periodic wrapping,
// fixed-point scales, index ranges, and the attributes of vectorised loops.
#pragma once

#include <math.h>
#include <stdint.h>
#include <string.h>

#define PI 3.14159265358979323846
#define COUNT_OF(array) ((int)(sizeof(array) / sizeof((array)[0])))
#define ALWAYS_INLINE static inline __attribute__((always_inline))

// Function multiversioning: a hot loop is also compiled for AVX2 and AVX-512, and the loader picks
// the version that the processor supports. All versions must round alike. A loop may therefore fuse
// multiplies and adds (HOT_FUSED_LOOP) only if it handles one particle at a time. A loop with
// complex products, which GCC fuses unasked, stops at AVX2 (HOT_COMPLEX_LOOP).
#if defined(__x86_64__) && defined(__GLIBC__) && defined(__GNUC__) && !defined(__clang__)
#if __GNUC__ >= 12
#define WIDE_TARGET "arch=x86-64-v4"
#define FUSED_TARGET "arch=x86-64-v3"
#else
#define WIDE_TARGET "avx512f"
#define FUSED_TARGET "fma"
#endif
#define HOT_LOOP __attribute__((target_clones(WIDE_TARGET, "avx2", "default")))
#define HOT_COMPLEX_LOOP __attribute__((target_clones("avx2", "default")))
#define HOT_FUSED_LOOP                                                                             \
    __attribute__((target_clones(WIDE_TARGET, FUSED_TARGET, "default"),                            \
                   optimize("fp-contract=fast")))
#else
#define HOT_LOOP
#define HOT_COMPLEX_LOOP
#define HOT_FUSED_LOOP
#endif

static inline double square(double x) {
    return x * x;
}

static inline double min_real(double a, double b) {
    return a < b ? a : b;
}

static inline double max_real(double a, double b) {
    return a > b ? a : b;
}

static inline int64_t min_integer(int64_t a, int64_t b) {
    return a < b ? a : b;
}

static inline int64_t max_integer(int64_t a, int64_t b) {
    return a > b ? a : b;
}

// These take two reals or two integers. Unlike fmin and fmax, they compile to one instruction.
#define min(a, b)                                                                                  \
    _Generic((a) + (b), double : min_real, float : min_real, default : min_integer)(a, b)
#define max(a, b)                                                                                  \
    _Generic((a) + (b), double : max_real, float : max_real, default : max_integer)(a, b)

static inline double clamp(double x, double low, double high) {
    return min(max(x, low), high);
}

static inline uint64_t bits_of(double value) {
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

static inline double double_of(uint64_t bits) {
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

// Compares two doubles, for qsort.
static inline int compare_reals(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

// Returns the nearest integer to x, for |x| < 2^51. Unlike rint, it vectorises on every processor.
static inline double nearest_integer(double x) {
    return (x + 0x1.8p52) - 0x1.8p52;
}

// Returns x shifted by a multiple of the period into [-period/2, period/2]. A period of 0 means
// none.
static inline double wrap(double x, double period) {
    return x - period * nearest_integer(x * (period > 0 ? 1 / period : 0));
}

// Returns i modulo n, in [0, n).
static inline int64_t cyclic(int64_t i, int64_t n) {
    return (i % n + n) % n;
}

// Returns a power of two that scales terms to integers whose sum fits in 51 bits, given a bound on
// the sum of their magnitudes. Such fixed-point sums do not depend on their order, and so not on
// the ranks.
static inline double fixed_point_scale(double bound) {
    return bound > 0x1p-900 ? ldexp(1, 50 - ilogb(bound)) : 1;
}

// 2^64 divided by the golden ratio.
#define GOLDEN_WORD UINT64_C(0x9e3779b97f4a7c15)

// One round of a cheap bijective hash. Stored checksums depend on it, so it must not change.
static inline uint64_t hash_round(uint64_t word, int shift) {
    return (word ^ word >> shift) * GOLDEN_WORD;
}

// A contiguous range of indices.
typedef struct {
    int64_t first, count;
} Range;

// Prefetches `count` 8-byte words from `first` on, in an array of `length`. A loop that works for a
// while on each block would otherwise stall at the start of every one.
static inline void prefetch(const void *words, int64_t first, int64_t count, int64_t length) {
    for (int64_t i = first; words && i < min(first + count, length); i += 8)
        __builtin_prefetch((const uint64_t *)words + i);
}

static inline Range range_intersect(Range a, Range b) {
    const int64_t first = max(a.first, b.first);
    return (Range){first, max(min(a.first + a.count, b.first + b.count) - first, 0)};
}

// Returns range number `part` of the block partition of [0, total) into `parts` ranges, whose
// lengths differ by at most one.
static inline Range block_range(int64_t total, int64_t part, int64_t parts) {
    const int64_t each = total / parts, extra = total % parts;
    return (Range){part * each + min(part, extra), each + (part < extra)};
}
