// The set-up of a run: validates the settings, analyses the input fields, builds the geometry, and
// gives a default to every setting of the method that the user left out.
#pragma once

#include "setup/estimate.h"
#include "setup/input_analysis.h"

// Owns what the set-up builds. Zeroed, it is empty. The flow points into it, so it must not move.
typedef struct {
    Solids solids;
    Surfaces surfaces;
    Patches patches;
    PatchVelocity *patch_velocity;
    InputAnalysis analysis;
    Estimate estimate;
    Warnings warnings;
} Setup;

// Refuses (BAD_INPUT) values out of range, incompatible choices, and fields that are not finite.
// Fills in every setting that was not given, and the flow's box where a lattice or vortices imply
// it. Resolving a resolved method changes nothing. `watched` is the region in which the user will
// sample the flow, if that is known. Warnings are added to the setup's.
//
// It is collective, and its result does not depend on the number of ranks. Release the setup
// whatever the outcome.
Status method_resolve(Comm *comm, Flow *flow, Method *method, Bounds watched, Setup *setup);

void setup_release(Setup *setup);
