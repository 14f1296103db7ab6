// The scalar translation operators of the fast multipole method: M2M, L2L and the periodic M2L.
// simd/kernels.h defines the expansions and has the vectorised operators.
#pragma once

#include "velocity/simd/kernels.h"

typedef struct {
    Complex centre;
    double radius;
} Disc;

// Sets the number of terms and tabulates the binomial coefficients.
void expansion_order_init(ExpansionOrder *order, int terms);

// M2M: translates `multipole` from the disc `from` to the disc `to`, and adds it to `sum`.
void m2m(const ExpansionOrder *order, const Complex *multipole, Disc from, Disc to, Complex *sum);

// L2L: translates `local` from the disc `from` to the disc `to`, and stores it in `result`.
void l2l(const ExpansionOrder *order, const Complex *local, Disc from, Disc to, Complex *result);

// M2L for all periodic copies of `source` that are two or more periods away, in both directions.
// Adds them to `local`, whose disc has this `radius`.
void m2l_periodic(const ExpansionOrder *order, const FarSource *source, double period,
                  double radius, Complex *local);
