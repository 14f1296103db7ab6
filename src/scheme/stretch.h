// The stretch of wall on which the wall term acts.
#pragma once

#include "scheme/internal.h"

// Gives the state its panels, with room for θ. On an open wall they follow the vorticity.
Status stretch_update(Solver *solver);

// The part of a panel on which the fluid sticks, and its share of the panel. Not collective.
Span stretch_part(const Flow *flow, Panels panels, int64_t panel);
double stretch_share(const Flow *flow, Panels panels, int64_t panel);
