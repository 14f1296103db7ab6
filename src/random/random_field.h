// A stationary Gaussian random field in the plane, with mean 0, variance 1 and the correlation
// exp(-r²/L²). With a period, the correlation is the sum over the images, scaled to 1 at r = 0.
// Nothing here is collective.
//
// The field is a moving average (a process convolution): independent normals on a lattice of
// spacing L/2, weighted by exp(-2r²/L²). So it is exactly Gaussian and needs no bounds, and its
// covariance is right to 3e-4. Each normal is a function of its node and the key alone.
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "base/error.h"

typedef struct {
    uint64_t seed, replica;
    uint64_t number; // fields with different numbers are independent
} FieldKey;

typedef struct RandomField RandomField;

static inline bool random_field_has_length(double length) {
    return length >= 1e-30 && length <= 1e30;
}

// `period` is along x1, or 0. Returns NULL on failure. Release the field with free().
RandomField *random_field_create(FieldKey key, double length, double period, Error *error);

typedef enum { FIELD_VALUE, FIELD_SLOPE_X1, FIELD_SLOPE_X2 } FieldDerivative;

// Evaluation writes to the field's cache of normals, on which no value depends. It gives NaN beyond
// 1e9 lengths from the origin.
double random_field_at(RandomField *field, double x1, double x2, FieldDerivative derivative);
