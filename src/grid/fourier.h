// Unnormalised one-dimensional FFTs. This is the only module that calls FFTW, and it is not
// collective.
//
// Every line uses the same plan and the same arrays, and plans are made with FFTW_ESTIMATE, never
// by timing. A line's transform therefore does not depend on the rank that computes it.
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "base/complex_math.h"
#include "base/error.h"

// It owns its plans and arrays. Zero-initialise it before fourier_prepare().
typedef struct {
    int64_t length;
    double *real;    // the values, if the transform is real
    Complex *values; // the values, if the transform is complex
    Complex *modes;  // length/2 + 1 modes for a real transform, and `length` otherwise
    void *plans[2];
} Fourier;

// Allocates the arrays and plans, unless the length is unchanged.
Status fourier_prepare(Fourier *fourier, int64_t length, bool real, Error *error);

// Transforms the values into the modes, and preserves the values.
void fourier_forward(const Fourier *fourier);

// Transforms the modes into the values, and may overwrite the modes.
void fourier_backward(const Fourier *fourier);

void fourier_release(Fourier *fourier);

// Returns the wavenumber of a mode in radians per point, between -π and π.
double fourier_phase(int64_t mode, int64_t length);
