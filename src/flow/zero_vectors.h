// Detects the zero vectors that many PIV programs write where they have no measurement. Nothing
// here is collective.
#pragma once

#include "base/warnings.h"
#include "geometry/domain.h"
#include "input/grid_field.h"

// If the flow runs straight through some isolated zero vector, which a stagnation point or a
// vortex's centre would not allow, then all isolated zero vectors in the fluid become NaN, with a
// warning.
Status zero_vectors_to_gaps(GridField velocity[2], const Domain *domain, Warnings *warnings,
                            Error *error);
