#include "random/random.h"

#include <Random123/philox.h>

#include "base/numeric.h"

Draw dice_roll(Dice dice, uint64_t index) {
    const philox4x64_ctr_t counter = {{index, dice.step, dice.purpose, 0}};
    const philox4x64_key_t key = {{dice.seed, dice.replica}};
    const philox4x64_ctr_t bits = philox4x64(counter, key);
    return (Draw){{bits.v[0], bits.v[1], bits.v[2], bits.v[3]}};
}

Complex normals_of(uint64_t radius_bits, uint64_t angle_bits) {
    const double radius = sqrt(-2 * log(uniform_of(radius_bits)));
    const double angle = 2 * PI * (uniform_of(angle_bits) - 0.5);
    return complex_of(radius * cos(angle), radius * sin(angle));
}

void stratified_normals(Draw shift, uint64_t first, int count, Complex *normals) {
    const uint64_t root_two =
        0x6a09e667f3bcc909U; // the fraction of √2: it keeps clear of the radii
    for (int i = 0; i < count; i += 2) {
        const uint64_t term = (first + (uint64_t)i) / 2;
        normals[i] = normals_of(golden_term(shift.bits[0], term), shift.bits[1] + term * root_two);
        normals[i + 1] = complex_of(-cimag(normals[i]), creal(normals[i]));
    }
}
