// Picks the kind of boundary that a flow's domain has.
#pragma once

#include "boundary/boundary.h"

// Borrows the team, the flow and the velocity. Destroy the boundary whatever the outcome.
Status boundary_create(Team *team, const Flow *flow, BoundarySetup setup, Velocity *velocity,
                       Boundary **boundary);

// Takes NULL.
void boundary_destroy(Boundary *boundary);
