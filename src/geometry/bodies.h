// Rigid bodies: the pose of each, and the outlines and panels placed at those poses. The geometry
// that the set-up made is the reference configuration, and is never changed. Places are in the
// solver's frame (geometry/domain.h). Nothing here is collective.
#pragma once

#include "geometry/surfaces.h"

// The rigid map z -> exp(i angle) z + shift, from the reference configuration. Zeroed, it is the
// identity.
typedef struct {
    Complex shift;
    double angle; // anticlockwise, in radians
} Pose;

typedef struct {
    Pose pose;
} Body;

// A domain's bodies, and its geometry at their present poses. Zeroed, it is empty.
typedef struct {
    int count;
    Body *body;
    Solids solids; // these two are empty until bodies_place() is called
    Surfaces surfaces;
} Bodies;

// Starts every body at its reference pose. Release the bodies whatever the outcome.
Status bodies_create(const Domain *reference, Bodies *bodies, Error *error);
void bodies_release(Bodies *bodies);

// Whether any body is away from its reference pose.
bool bodies_have_moved(const Bodies *bodies);

// Brings the solids and the surfaces to the bodies' poses. Each panel keeps its number. Refuses
// (BAD_INPUT) poses at which bodies overlap or leave the fluid.
Status bodies_place(const Domain *reference, const Surfaces *panels, Bodies *bodies, Error *error);
