// The curl ∂1 f2 - ∂2 f1 of a velocity or a force, by differences that stay in the fluid.
#pragma once

#include "geometry/domain.h"
#include "input/field.h"

typedef struct {
    Field f1, f2;
    const Domain *domain;
    double length; // of the region of interest; features 1000 times smaller are resolved
} Curl;

// Borrows the curl and the name. The field is absent if f1 has no x2 in it and f2 no x1.
Field curl_field(Curl *curl, const char *name);
