// A portable SIMD vector type, Lanes, and its operations. This is the only file with intrinsics.
//
// The build defines the element type REAL, the width VECTOR_BYTES, and VARIANT, the suffix that
// distinguishes the symbols of each compiled copy.
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#if defined(__FMA__) || defined(__AVX512F__)
#include <immintrin.h>
#endif

#include "base/numeric.h"

#define JOINED_(a, b) a##_##b
#define JOINED(a, b) JOINED_(a, b)
#define FOR_VARIANT(name) JOINED(name, VARIANT)

typedef REAL Real;
enum { LANES = VECTOR_BYTES / sizeof(Real) };
typedef Real Lanes __attribute__((vector_size(VECTOR_BYTES)));
typedef __typeof__((Lanes){0} < (Lanes){0}) Mask;

ALWAYS_INLINE Lanes broadcast(Real value) {
    return value - (Lanes){0};
}

// Returns a b + c, fused if the instruction set can. Fusing is explicit because the compiler may
// not choose it: that would make the rounding unpredictable.
ALWAYS_INLINE Lanes multiply_add(Lanes a, Lanes b, Lanes c) {
#if defined(__AVX512F__) && VECTOR_BYTES == 64
    return sizeof(Real) == 4 ? (Lanes)_mm512_fmadd_ps((__m512)a, (__m512)b, (__m512)c)
                             : (Lanes)_mm512_fmadd_pd((__m512d)a, (__m512d)b, (__m512d)c);
#elif defined(__FMA__) && VECTOR_BYTES == 32
    return sizeof(Real) == 4 ? (Lanes)_mm256_fmadd_ps((__m256)a, (__m256)b, (__m256)c)
                             : (Lanes)_mm256_fmadd_pd((__m256d)a, (__m256d)b, (__m256d)c);
#else
    return a * b + c;
#endif
}

ALWAYS_INLINE Lanes masked(Mask mask, Lanes value) {
    return (Lanes)(mask & (Mask)value);
}

ALWAYS_INLINE Lanes blend(Mask mask, Lanes yes, Lanes no) {
    return (Lanes)((mask & (Mask)yes) | (~mask & (Mask)no));
}

// Returns a < b ? yes : no. Written with a Mask, it compiles to several instructions.
ALWAYS_INLINE Lanes blend_if_less(Lanes a, Lanes b, Lanes yes, Lanes no) {
#if defined(__AVX512F__) && VECTOR_BYTES == 64
    if (sizeof(Real) == 4)
        return (Lanes)_mm512_mask_blend_ps(_mm512_cmp_ps_mask((__m512)a, (__m512)b, _CMP_LT_OQ),
                                           (__m512)no, (__m512)yes);
#elif defined(__FMA__) && VECTOR_BYTES == 32
    if (sizeof(Real) == 4) return (Lanes)_mm256_blendv_ps((__m256)no, (__m256)yes, (__m256)(a - b));
#endif
    return blend(a < b, yes, no);
}

ALWAYS_INLINE bool any_lane(Mask mask) {
#if defined(__AVX512F__) && VECTOR_BYTES == 64
    return _mm512_test_epi32_mask((__m512i)mask, (__m512i)mask) != 0;
#elif defined(__FMA__) && VECTOR_BYTES == 32
    return !_mm256_testz_si256((__m256i)mask, (__m256i)mask);
#else
    bool any = false;
    for (int l = 0; l < LANES; l++)
        any |= mask[l] != 0;
    return any;
#endif
}

typedef struct {
    Lanes real, imaginary;
} ComplexLanes;

// Returns a b + c.
ALWAYS_INLINE ComplexLanes complex_multiply_add(ComplexLanes a, ComplexLanes b, ComplexLanes c) {
    return (ComplexLanes){
        multiply_add(a.real, b.real, multiply_add(-a.imaginary, b.imaginary, c.real)),
        multiply_add(a.real, b.imaginary, multiply_add(a.imaginary, b.real, c.imaginary))};
}

ALWAYS_INLINE ComplexLanes complex_multiply(ComplexLanes a, ComplexLanes b) {
    return (ComplexLanes){multiply_add(a.real, b.real, -(a.imaginary * b.imaginary)),
                          multiply_add(a.real, b.imaginary, a.imaginary * b.real)};
}

ALWAYS_INLINE Lanes load_lanes(const Real values[LANES]) {
    Lanes lanes;
    memcpy(&lanes, values, sizeof lanes);
    return lanes;
}

// Loads (values - origin) * scale, computed in double precision and then rounded to Real.
ALWAYS_INLINE Lanes load_relative(const double *values, double origin, double scale) {
    Real relative[LANES];
#pragma omp simd
    for (int l = 0; l < LANES; l++)
        relative[l] = (Real)((values[l] - origin) * scale);
    return load_lanes(relative);
}

ALWAYS_INLINE void add_scaled(double *sums, Lanes lanes, double scale) {
    Real values[LANES];
    memcpy(values, &lanes, sizeof values);
#pragma omp simd
    for (int l = 0; l < LANES; l++)
        sums[l] += scale * values[l];
}

ALWAYS_INLINE Real sum_of_lanes(Lanes lanes) {
    Real sum = lanes[0];
    for (int l = 1; l < LANES; l++)
        sum += lanes[l];
    return sum;
}
