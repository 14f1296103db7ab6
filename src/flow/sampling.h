// Reading a field, with its faults reported. Nothing here is collective.
#pragma once

#include "geometry/bounds.h"
#include "input/field.h"

// A field's value. One that is not finite is recorded in `error` as bad input, and read as 0. So is
// one below 1e-100 read as 0, since its square and its particles' strengths would underflow.
double field_checked(const Field *field, double x1, double x2, double t, Error *error);

Complex vector_checked(const Field vector[2], Complex place, double t, Error *error);

// Like field_checked(), but inside `box` a lone point without a value, as in sin(r)/r, takes its
// neighbour's.
double field_in_box(const Field *field, Bounds box, double x1, double x2, double t, Error *error);
