// One-dimensional Fourier transforms, unnormalised. This is the only module that touches FFTW.
//
// Every line goes through the same plan and the same arrays, and plans are never timed, so a line's
// transform does not depend on the rank that takes it.
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "base/complex_math.h"
#include "base/error.h"

// Zeroed, it is ready for fourier_prepare().
typedef struct {
    int64_t length;
    double *real;    // the values of a real transform,
    Complex *values; // or those of a complex one
    Complex *modes;  // length/2 + 1 of them if the values are real, and else `length`
    void *plans[2];
} Fourier;

// Does nothing if the length is the same as before.
Status fourier_prepare(Fourier *fourier, int64_t length, bool real, Error *error);

// From the values to the modes, which leaves the values as they were.
void fourier_forward(const Fourier *fourier);

// From the modes to the values, which spoils the modes.
void fourier_backward(const Fourier *fourier);

void fourier_release(Fourier *fourier);

// Mode m of a transform, in radians per point, between -π and π.
double fourier_phase(int64_t mode, int64_t length);
