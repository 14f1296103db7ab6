#include "velocity/biot_savart.h"

void cotangent_series(double terms[COTANGENT_TERMS]) {
    // The recurrence follows from cot' = -1 - cot².
    terms[0] = -PI * PI / 3;
    for (int n = 1; n < COTANGENT_TERMS; n++) {
        double products = 0;
        for (int k = 0; k < n; k++)
            products += terms[k] * terms[n - 1 - k];
        terms[n] = -products / (2 * n + 3);
    }
}

static Complex blob_field(double blob, Complex d) {
    const double q = modulus_squared(d) / square(blob);
    if (q >= 1) return reciprocal(d);
    return conj(d) * (blob_over_q(q) / square(blob));
}

Complex periodic_remainder(double period, Complex d) {
    const Complex angle = d * (PI / period);
    // For small angles the series avoids cancellation in cot z - 1/z.
    if (modulus_squared(angle) < 1e-6)
        return -PI / period * times(angle, 1. / 3 + times(angle, angle) / 45);
    const double sine = sin(creal(angle)), cosine = cos(creal(angle));
    const double hyperbolic = sinh(clamp(cimag(angle), -20, 20));
    const Complex cotangent =
        complex_of(sine * cosine, -hyperbolic * sqrt(1 + square(hyperbolic))) /
        (square(sine) + square(hyperbolic));
    return PI / period * cotangent - reciprocal(d);
}

Complex biot_savart_field(const BiotSavart *kernel, double d1, double d2) {
    const Complex d = complex_of(wrap(d1, kernel->period), d2);
    Complex field = blob_field(kernel->blob, d);
    if (kernel->period == 0) return field;
    field += periodic_remainder(kernel->period, d);
    // A blob wider than half the period also reaches the target from further copies.
    for (int shift = 1; (shift - 0.5) * kernel->period < kernel->blob; shift++)
        for (int side = -1; side <= 1; side += 2) {
            const Complex shifted = d + side * shift * kernel->period;
            field += blob_field(kernel->blob, shifted) - reciprocal(shifted);
        }
    return field;
}
