// Checked evaluation of the user's fields: a value that is not finite is reported as bad input.
// Nothing here is collective.
#pragma once

#include "geometry/bounds.h"
#include "input/field.h"

// Returns a field's value. A value that is not finite is recorded in `error` as bad input, and read
// as 0. A value below 1e-100 is also read as 0, since its square and its particles' strengths would
// underflow.
double field_checked(const Field *field, double x1, double x2, double t, Error *error);

Complex vector_checked(const Field vector[2], Complex place, double t, Error *error);

// Like field_checked(), but a removable singularity in `box`, as in sin(r)/r, takes the value at a
// nearby point.
double field_in_box(const Field *field, Bounds box, double x1, double x2, double t, Error *error);
