// From the spline coefficients of the circulation on a grid to those of the velocity, by FFT.
//
// The kernel is sampled on the grid and divided by the spline's response. Padding with
// zeros makes the convolution exact, so the grid has no boundary, and need not reach the wall.
#pragma once

#include "grid/slabs.h"
#include "grid/transpose.h"
#include "velocity/biot_savart.h"

// Deconvolution smears the seam of the padded kernel over this many nodes, which must go unused.
enum { SEAM = 16 };

// Zeroed, it is ready for use. One Convolution serves one law.
typedef struct {
    Grid grid; // for which `transfer_functions` was made
    bool has_image;
    Transpose transpose;
    Fourier across;
    Buffer transfer_functions, weights, columns, result;
} Convolution;

// `circulation` and `velocity` are this rank's slab; the second gets (u1, u2) pairs. `roughness` is
// the norm of the circulation's fine structure, which a grid aliases, over that of the velocity;
// it may be NULL.
Status convolution_apply(Comm *comm, Convolution *convolution, const BiotSavart *kernel,
                         const Grid *grid, const double *circulation, double *velocity,
                         double *roughness);

void convolution_release(Convolution *convolution);
