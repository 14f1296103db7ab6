// The Galerkin mass and stiffness matrices of uniform cubic B-splines in one dimension, with their
// Fourier symbols and a banded LDLᵀ solver. Nothing here is collective.
#pragma once

#include <stdint.h>

#include "base/complex_math.h"

// A row of a symmetric banded matrix: at[d] is the entry d places left of the diagonal.
enum { BAND = 4 };
typedef struct {
    double at[BAND];
} BandRow;

// Assembles ∫B_i B_j and ∫B_i' B_j' for `size` splines h apart. The integrals run from the second
// node to the last but one.
void spline_matrices(int64_t size, double h, BandRow *mass, BandRow *stiffness);

// The eigenvalues of those matrices on a periodic line, at `phase` radians per node.
typedef struct {
    double mass, stiffness;
} FourierSymbols;

FourierSymbols spline_symbols(double phase, double h);

// Adds the Robin boundary term weight × B_i B_j at the end whose three splines begin with `first`.
void band_add_end(BandRow *rows, int64_t first, double weight);

// Mass lumping: replaces a matrix by the diagonal matrix of its row sums.
void band_lump(BandRow *rows, int64_t size);

// Replaces a positive definite matrix by L, with 1/D on its diagonal, where A = L D Lᵀ.
void band_factor(BandRow *rows, int64_t size);

// Returns the quadratic form b* A⁻¹ b, and overwrites b.
double band_inverse_form(const BandRow *factors, int64_t size, Complex *b);
// Replaces b by A⁻¹ b.
void band_solve(const BandRow *factors, int64_t size, Complex *b);
