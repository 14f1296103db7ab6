#include "random/random.h"

#include <Random123/philox.h>

Draw random_draw(RandomKey key, uint64_t index) {
    const philox4x64_ctr_t counter = {{index, key.step, key.purpose, 0}};
    const philox4x64_key_t stream = {{key.seed, key.replica}};
    const philox4x64_ctr_t bits = philox4x64(counter, stream);
    return (Draw){{bits.v[0], bits.v[1], bits.v[2], bits.v[3]}};
}

static Complex direction_of(uint64_t bits) {
    const double angle = 2 * PI * uniform_of(bits + (UINT64_C(1) << 63)) - PI;
    return complex_of(cos(angle), sin(angle));
}

Complex normals_of(uint64_t radius_bits, uint64_t angle_bits) {
    return sqrt(-2 * log(uniform_of(radius_bits))) * direction_of(angle_bits);
}

// Computes -2 log u to 1e-13 for terms u of the golden-ratio sequence, because the C library's log
// does not vectorise. With u = 2^e m and m near 1, log m = 2 atanh((m - 1)/(m + 1)).
HOT_LOOP static void squares_of_terms(uint64_t shift, uint64_t first, double *squares) {
    static const double SERIES[] = {2. / 15, 2. / 13, 2. / 11, 2. / 9, 2. / 7, 2. / 5, 2. / 3, 2};
    const uint64_t one = bits_of(1), sqrt_half = bits_of(sqrt(0.5));
    for (int i = 0; i < STRATIFIED_LENGTHS; i++) {
        const double u =
            double_of(one | golden_term(shift, first + (uint64_t)i) >> 12) - (1 - 0x1p-53);
        const uint64_t exponent = (bits_of(u) + (one - sqrt_half)) >> 52;
        const double m = double_of(bits_of(u) + one - (exponent << 52)), s = (m - 1) / (m + 1);
        double sum = 0;
        for (int k = 0; k < COUNT_OF(SERIES); k++)
            sum = sum * (s * s) + SERIES[k];
        const double e = double_of(bits_of(0x1p52) | exponent) - (0x1p52 + 1023);
        squares[i] = -2 * (e * log(2) + sum * s);
    }
}

void stratified_squares(Draw shift, uint64_t first, double squares[STRATIFIED_LENGTHS]) {
    squares_of_terms(shift.bits[0], first / 2, squares);
}

enum { ROTATION_LANES = 16 };

// Generates unit vectors that differ by a fixed `rotation`, and scales each to its length.
HOT_COMPLEX_LOOP static void rotate_and_scale(Complex start, Complex rotation,
                                              const double *squares, double *restrict xi1,
                                              double *restrict xi2) {
    double cosines[ROTATION_LANES], sines[ROTATION_LANES];
    Complex stride = 1;
    for (int i = 0; i < ROTATION_LANES; i++, stride = times(stride, rotation))
        cosines[i] = creal(times(start, stride)), sines[i] = cimag(times(start, stride));
    for (int first = 0; first < STRATIFIED_LENGTHS; first += ROTATION_LANES)
#pragma omp simd
        for (int i = 0; i < ROTATION_LANES; i++) {
            const double length = sqrt(squares[first + i]), a = cosines[i], b = sines[i];
            xi1[2 * (first + i)] = xi2[2 * (first + i) + 1] = length * a;
            xi2[2 * (first + i)] = length * b;
            xi1[2 * (first + i) + 1] = -length * b;
            cosines[i] = a * creal(stride) - b * cimag(stride);
            sines[i] = a * cimag(stride) + b * creal(stride);
        }
}

void stratified_normals(Draw shift, uint64_t first, const double squares[STRATIFIED_LENGTHS],
                        double xi1[STRATIFIED_BLOCK], double xi2[STRATIFIED_BLOCK]) {
    // The angles advance by the fractional part of √2, which is rationally independent of the
    // golden ratio that the lengths use.
    const uint64_t root_two = 0x6a09e667f3bcc909U;
    rotate_and_scale(direction_of(shift.bits[1] + first / 2 * root_two), direction_of(root_two),
                     squares, xi1, xi2);
}
