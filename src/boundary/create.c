#include "boundary/create.h"

#include "boundary/flat/flat_wall.h"

Status boundary_create(Team *team, const Flow *flow, BoundarySetup setup, Velocity *velocity,
                       Boundary **boundary) {
    *boundary = flat_wall_create(team, flow, setup, velocity);
    return team_agree(team);
}

void boundary_destroy(Boundary *boundary) {
    if (boundary) boundary->kind->destroy(boundary);
}
