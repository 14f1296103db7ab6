// Complex arithmetic without the checks for infinity that make C's own operators slow.
#pragma once

#include <complex.h>
#include <math.h>

typedef double complex Complex;

static inline Complex complex_of(double real, double imaginary) {
    const union {
        double parts[2];
        Complex value;
    } number = {{real, imaginary}};
    return number.value;
}

static inline Complex times(Complex a, Complex b) {
    return complex_of(creal(a) * creal(b) - cimag(a) * cimag(b),
                      creal(a) * cimag(b) + cimag(a) * creal(b));
}

static inline double modulus_squared(Complex z) {
    return creal(z) * creal(z) + cimag(z) * cimag(z);
}

static inline Complex reciprocal(Complex z) {
    return conj(z) * (1 / modulus_squared(z));
}

// The dot and cross products treat complex numbers as vectors in the plane.
static inline double dot(Complex a, Complex b) {
    return creal(a) * creal(b) + cimag(a) * cimag(b);
}

static inline double cross(Complex a, Complex b) {
    return creal(a) * cimag(b) - cimag(a) * creal(b);
}

// Returns z rotated anticlockwise by a right angle.
static inline Complex left_of(Complex z) {
    return complex_of(-cimag(z), creal(z));
}

// Returns the anticlockwise angle from a to b, between -π and π.
static inline double angle_between(Complex a, Complex b) {
    return atan2(cross(a, b), dot(a, b));
}
