// Reading a flow's fields. Nothing here is collective.
#pragma once

#include "flow/flow.h"

// The box, cut down to one period if it is wider.
Bounds box_bounds(const Flow *flow);

// A field's value. One that is not finite is recorded in `error` as bad input, and read as 0.
double field_checked(const Field *field, double x1, double x2, double t, Error *error);

// The same, but 0 outside the box and its shifts by the period.
double field_in_box(const Flow *flow, const Field *field, double x1, double x2, double t,
                    Error *error);
