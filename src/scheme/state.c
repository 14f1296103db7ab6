#include "scheme/state.h"

#define COUNTER(name, type)                                                                        \
    { #name, type, offsetof(State, counters.name) }

const Counter COUNTERS[COUNTER_COUNT] = {
    COUNTER(step, COLUMN_WHOLE),
    COUNTER(time, COLUMN_REAL),
    COUNTER(last_dt, COLUMN_REAL),
    COUNTER(strength, COLUMN_REAL),
    COUNTER(births, COLUMN_WHOLE),
    COUNTER(mesh.refinement, COLUMN_WHOLE),
    COUNTER(mesh.columns, COLUMN_WHOLE),
    COUNTER(mesh.rows, COLUMN_WHOLE),
    {"wall_start", COLUMN_REAL, offsetof(State, wall.panels.start)},
    {"wall_width", COLUMN_REAL, offsetof(State, wall.panels.width)},
    {"wall_panels", COLUMN_WHOLE, offsetof(State, wall.panels.count)}};

_Static_assert(sizeof(Counters) + sizeof(Panels) == (size_t)COUNTER_COUNT * COLUMN_BYTES,
               "describe each counter");

const char *const SET_NAMES[SET_COUNT] = {"carried", "sheet"};

void state_release(State *state) {
    for (int s = 0; s < SET_COUNT; s++)
        particles_release(&state->sets[s]);
    free(state->wall.theta);
}
