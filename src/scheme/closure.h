// The wall term: how θ is found, and the particles that it starts.
#pragma once

#include "scheme/internal.h"

// Chooses the panels, and sets θ and the sheet for the initial state.
Status closure_start(Solver *solver);

// The paper's wall term, for the schemes and closures that have it. It is born at a step's start.
Status closure_seed_pairs(Solver *solver, double dt, Particles *born);

// The sheet that a step of `dt` to `time` adds to `moved`, for the closures that emit one.
Status closure_emit(Solver *solver, Batches moved, double time, double dt, Particles *sheet);

// Ends a step of `dt`: emits the state's sheet, and sets its θ.
Status closure_finish(Solver *solver, double dt);
