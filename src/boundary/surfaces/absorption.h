// What the surfaces absorb in a step, and where. Not collective.
#pragma once

#include "boundary/boundary.h"

typedef struct {
    const Surfaces *surfaces;
    double scale;     // that makes whole numbers of circulations
    double *absorbed; // by each panel, from this rank's particles, times the scale
} Absorption;

// As BoundaryKind's survival. It adds to what has been absorbed.
bool absorption_apply(const Absorption *absorption, Moves moves, double nu_dt, double *chances);
