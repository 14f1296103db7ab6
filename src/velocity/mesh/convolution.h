// Free-space FFT convolution (Hockney's method) of the circulation with the Biot-Savart kernel,
// from the B-spline coefficients of the circulation to those of the velocity.
//
// The kernel is sampled on the grid, and its transform is divided by the spline's response. Zero
// padding makes the convolution exact, so the grid has no boundary and need not reach the wall.
#pragma once

#include "grid/slabs.h"
#include "grid/transpose.h"
#include "velocity/biot_savart.h"

// The padded kernel is discontinuous where it wraps around. Dividing by the spline's response
// spreads that jump over this many nodes, which the padding keeps out of use.
enum { GUARD_NODES = 16 };

// It caches the transformed kernel, so it must always be given the same BiotSavart. Zero-initialise
// it before its first use.
typedef struct {
    Grid grid; // the grid for which `transfer_functions` was computed
    bool has_image;
    Transpose transpose;
    Fourier column_fft;
    Buffer transfer_functions, weights, columns, result;
} Convolution;

// `circulation` and `velocity` are this rank's slabs; the latter receives (u1, u2) pairs. Unless it
// is NULL, `error_indicator` receives the norm of the circulation's high wavenumbers, which the
// grid aliases, relative to the norm of the velocity. Collective.
Status convolution_apply(Comm *comm, Convolution *convolution, const BiotSavart *kernel,
                         const Grid *grid, const double *circulation, double *velocity,
                         double *error_indicator);

void convolution_release(Convolution *convolution);
