// Moving expansions from one disc to another. simd/kernels.h defines them.
#pragma once

#include "velocity/simd/kernels.h"

typedef struct {
    Complex centre;
    double radius;
} Disc;

void order_init(Order *order, int terms);

// Adds a multipole expansion about `from` to one about `to`.
void translate_multipole(const Order *order, const Complex *multipole, Disc from, Disc to,
                         Complex *sum);

// Rewrites a local expansion about `from` as one about `to`.
void translate_local(const Order *order, const Complex *local, Disc from, Disc to, Complex *result);

// Adds to a local expansion the source's shifts by two periods and more, in both directions.
void translate_distant_shifts(const Order *order, const FarSource *source, double period,
                              double radius, Complex *local);
