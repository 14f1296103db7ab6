// The source term (scheme/source.h) of fields that the user prescribes: an initial state, point
// vortices, and a rate G(x, t) in the fluid.
#pragma once

#include "scheme/population.h"

// Borrows all that it points to. A field that is absent is zeroed, and never NULL.
typedef struct {
    const VorticityField *initial, *rate;
    const Vortex *points;
    int64_t point_count;
} PrescribedFields;

// Borrows the population, whose scheme makes the cells. Returns NULL on failure, and is not
// collective.
Source *field_source_create(const Population *population, PrescribedFields fields);
