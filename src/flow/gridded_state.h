// Turns an initial vorticity, velocity or stream function on a grid into the flow's initial state,
// by filling missing values, differentiating and interpolating. Nothing here is collective.
#pragma once

#include "flow/flow.h"
#include "flow/interpolant.h"
#include "input/column_names.h"

enum { GRID_VORTICITY, GRID_U1, GRID_U2, STATE_GRIDS };

// Zeroed, it is empty. The velocity's grids stay empty if only the vorticity was given.
typedef struct {
    GridField grids[STATE_GRIDS];
    Interpolant interpolants[STATE_GRIDS];
} GriddedState;

// Takes ownership of the `given` grids, which are in the user's frame. Fills their missing values,
// computes the vorticity, and drops what lies beyond the wall. Release the state's grids whatever
// the outcome.
Status gridded_state_make(FileContent content, GridField given[2], const Domain *domain,
                          GriddedState *state, Warnings *warnings, Error *error);

// Makes `state` the flow's initial state, and gives the flow a box if it has none. The flow borrows
// the state and the name.
void gridded_state_connect(GriddedState *state, const char *name, Flow *flow);
