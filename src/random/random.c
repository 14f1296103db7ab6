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

void stratified_normals(Draw shift, uint64_t first, int count, Complex *normals) {
    const uint64_t root_two =
        0x6a09e667f3bcc909U; // the fraction of √2: it keeps clear of the radii
    const Complex turn = direction_of(root_two);
    Complex direction = direction_of(shift.bits[1] + first / 2 * root_two);
    for (int i = 0; i < count; i += 2) // first, so that the logarithms overlap
        normals[i] = log(uniform_of(golden_term(shift.bits[0], (first + (uint64_t)i) / 2)));
    for (int i = 0; i < count; i += 2, direction = times(direction, turn)) {
        normals[i] = direction * sqrt(-2 * creal(normals[i]));
        normals[i + 1] = complex_of(-cimag(normals[i]), creal(normals[i]));
    }
}
