// Measures the sharpest corner that the flow must go around, from the outlines and the stream's
// direction. The error at such a corner is of first order in a step's diffusion length, and grows
// with its angle. It is not collective.
#pragma once

#include "flow/flow.h"

// Returns the greatest angle by which an outline turns, convexly, within the arc length `reach` to
// each side of a point. So a tight nose counts as a corner, and the end of a thin plate as one. A
// trailing edge does not count, since the flow leaves it smoothly. The flow must have solids.
double corner_sharpness(const Flow *flow, double reach);
