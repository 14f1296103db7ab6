// From a flow, and a method with choices left open, to a method that can be run.
#pragma once

#include "setup/estimate.h"
#include "setup/survey.h"

// Zeroed, it is empty. The flow points into it, so it must not move.
typedef struct {
    Solids solids;
    Surfaces surfaces;
    Patches patches;
    PatchVelocity *patch_velocity;
    Survey survey;
    Estimate estimate;
    Warnings warnings;
} Setup;

// Refuses (BAD_INPUT) values out of range, choices that do not go together, and fields that are not
// finite. Fills in every choice left open, and the flow's box where a lattice or vortices imply it.
// Resolving a resolved method changes nothing. The result does not depend on the team's size.
// `watched` is where the user will sample the flow, if that is known.
// Adds to the setup's warnings. Release it whatever the outcome.
Status method_resolve(Comm *comm, Flow *flow, Method *method, Bounds watched, Setup *setup);

void setup_release(Setup *setup);
