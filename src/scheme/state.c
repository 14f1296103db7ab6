#include "scheme/state.h"

#define COUNTER(name, type)                                                                        \
    { #name, type, offsetof(State, counters.name), 1 }

const Counter COUNTERS[COUNTER_COUNT] = {
    COUNTER(step, COLUMN_INTEGER),
    COUNTER(time, COLUMN_REAL),
    COUNTER(last_dt, COLUMN_REAL),
    COUNTER(strength, COLUMN_REAL),
    COUNTER(births, COLUMN_INTEGER),
    COUNTER(mesh.refinement, COLUMN_INTEGER),
    COUNTER(mesh.columns, COLUMN_INTEGER),
    COUNTER(mesh.rows, COLUMN_INTEGER),
    {"wall_start", COLUMN_REAL, offsetof(State, wall.panels.start), 1},
    {"wall_width", COLUMN_REAL, offsetof(State, wall.panels.width), 1},
    {"wall_panels", COLUMN_INTEGER, offsetof(State, wall.panels.count), 1},
    {"sliver_time", COLUMN_REAL, offsetof(State, counters.short_step_time), 2},
    {"stream", COLUMN_REAL, offsetof(State, counters.stream[0]), 2},
    {"emission_start", COLUMN_REAL, offsetof(State, wall.emission.low), 2},
    {"emission_end", COLUMN_REAL, offsetof(State, wall.emission.high), 2},
    {"stream_2", COLUMN_REAL, offsetof(State, counters.stream[1]), 3},
    {"surface_emission_start", COLUMN_REAL, offsetof(State, surfaces.emission.low), 3},
    {"surface_emission_end", COLUMN_REAL, offsetof(State, surfaces.emission.high), 3},
    {"second_last_dt", COLUMN_REAL, offsetof(State, counters.earlier_dt[0]), 5},
    {"third_last_dt", COLUMN_REAL, offsetof(State, counters.earlier_dt[1]), 5},
    {"slip_evaluator", COLUMN_INTEGER, offsetof(State, surfaces.method.evaluator), 6},
    {"slip_refinement", COLUMN_INTEGER, offsetof(State, surfaces.method.refinement), 6}};

// mesh.is_checked is not stored, since a step sets it before it is read.
_Static_assert(sizeof(Counters) + sizeof(Panels) + 2 * sizeof(Span) + sizeof(SumMethod) ==
                   (size_t)(COUNTER_COUNT + 1) * COLUMN_BYTES,
               "describe each counter");

const char *const SET_NAMES[SET_COUNT] = {"carried", "sheet"};

void state_release(State *state) {
    for (int s = 0; s < SET_COUNT; s++)
        particles_release(&state->sets[s]);
    boundary_state_release(&state->wall);
    boundary_state_release(&state->surfaces);
}
