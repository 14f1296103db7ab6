// The solver's state: all that it carries from one step to the next, and so all that a checkpoint
// holds of it.
#pragma once

#include "geometry/bodies.h"
#include "scheme/population.h"

// The vorticity is the first population.
enum { VORTICITY, MAX_POPULATIONS = 3 };

typedef struct {
    Counters counters;
    Bodies bodies;
    int population_count;
    Population populations[MAX_POPULATIONS];
} State;

// Saves or loads the state by name. It is collective.
Status state_serialize(State *state, Archive *archive);

void state_release(State *state);
