// Moving expansions from one disc to another. simd/kernels.h defines them.
#pragma once

#include "velocity/simd/kernels.h"

typedef struct {
    Complex centre;
    double radius;
} Disc;

void order_init(ExpansionOrder *order, int terms);

// Adds `multipole`, an expansion about `from`, to `sum`, one about `to`.
void m2m(const ExpansionOrder *order, const Complex *multipole, Disc from, Disc to, Complex *sum);

// Rewrites `local`, an expansion about `from`, as `result`, one about `to`.
void l2l(const ExpansionOrder *order, const Complex *local, Disc from, Disc to, Complex *result);

// Adds to `local`, whose disc has this `radius`, the source's shifts by two periods and more, in
// both directions.
void m2l_periodic(const ExpansionOrder *order, const FarSource *source, double period,
                  double radius, Complex *local);
