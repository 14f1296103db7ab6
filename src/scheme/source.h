// The vorticity that the flow prescribes: the initial state, the source G, and the layer of
// Theorems 6 and 7.
#pragma once

#include "scheme/internal.h"

// Lays out the cells of the source and of the layer.
Status source_prepare(Solver *solver);

// Starts the carried particles.
Status source_seed_initial(Solver *solver);

// Starts particles for what the source gives at `time`, over `span`.
Status source_seed(Solver *solver, double time, double span, Purpose purpose, Particles *born);

// Gives the layer's points their circulation at `time`.
Status source_set_layer(Solver *solver, double time);

// The layer that a method asks for; it has no rows if there is none. Not collective.
Layer source_layer(const Flow *flow, const Method *method);
