// All that a solver remembers from one step to the next, and so all that a checkpoint holds.
#pragma once

#include <stdint.h>

#include "boundary/boundary.h"
#include "particles/particles.h"

// Each number takes 8 bytes and is the same on every rank.
typedef struct {
    int64_t step;
    double time;
    double last_dt;         // of the latest step that was no sliver,
    double earlier_dt[2];   // of the two before it,
    double short_step_time; // and the time that slivers have taken since
    double stream[2];       // what the uniform parts of the initial velocity and the force add to U
    double strength;        // |circulation| of each particle (stratified)
    int64_t births;         // labels given out so far (schemes 1 and 2)
    MeshShape mesh;
} Counters;

// The numbers of a state, by the names that checkpoints give them.
typedef struct {
    const char *name;
    ColumnType type; // real or whole
    size_t offset;   // in State
    int since_format;
} Counter;

enum { COUNTER_COUNT = 22 };
extern const Counter COUNTERS[COUNTER_COUNT];

// Carried particles have moved at least once or were there at the start. The sheet has just been
// emitted by the wall.
enum { CARRIED, SHEET, SET_COUNT };
extern const char *const SET_NAMES[SET_COUNT];

// A set is its ranks' parts joined in rank order. Any other cut of that sequence into one run for
// each rank continues to the same bits.
typedef struct {
    Counters counters;
    Particles sets[SET_COUNT];
    BoundaryState wall, surfaces;
    Wake wake;
} State;

void state_release(State *state);
