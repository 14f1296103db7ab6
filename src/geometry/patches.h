// Boundary patches: the parts of the boundary, each of which can have a condition of its own. A
// patch is geometry alone. Its distances, crossings and normals are those of its panels, or of the
// line x2 = 0. Nothing here is collective.
#pragma once

#include "geometry/surfaces.h"

enum { NO_PATCH = -1, NO_SURFACE = -1 };

typedef struct {
    int surface;  // the surface that it lies on, or NO_SURFACE for the flat wall
    Range panels; // among the surfaces' panels; empty for the flat wall, whose panels vary
} Patch;

// The list of a domain's patches. Zeroed, it is empty.
typedef struct {
    int count;
    Patch *patch;
    int *of_panel; // the patch of each of the surfaces' panels
    int flat_wall; // the flat wall's patch, or NO_PATCH
} Patches;

// Makes a patch of each surface, in their order, and then one of the flat wall. `surfaces` may be
// NULL. Release the patches whatever the outcome.
Status patches_build(const Domain *domain, const Surfaces *surfaces, Patches *patches,
                     Error *error);
void patches_release(Patches *patches);
