// The far-field condition of the vorticity, which truncates a wake. Behind bodies, the particles
// that leave become far-wake vortices (boundary/wake.h). Behind a plate on an open wall they are
// dropped.
#pragma once

#include "boundary/induction.h"

// `length` is how far beyond the plate or the bodies particles are kept. The far wake is kept in
// `induction`. Borrows its arguments, and returns NULL on failure. It is not collective.
Condition *far_field_create(const Flow *flow, double length, Induction *induction);
