#include "scheme/state.h"

#define COUNTER(name, type)                                                                        \
    { #name, type, offsetof(Counters, name) }

const Counter COUNTERS[COUNTER_COUNT] = {
    COUNTER(step, COLUMN_WHOLE),         COUNTER(time, COLUMN_REAL),
    COUNTER(last_dt, COLUMN_REAL),       COUNTER(strength, COLUMN_REAL),
    COUNTER(births, COLUMN_WHOLE),       COUNTER(mesh.refinement, COLUMN_WHOLE),
    COUNTER(mesh.columns, COLUMN_WHOLE), COUNTER(mesh.rows, COLUMN_WHOLE),
    COUNTER(wall_start, COLUMN_REAL),    COUNTER(wall_width, COLUMN_REAL),
    COUNTER(wall_panels, COLUMN_WHOLE)};

_Static_assert(sizeof(Counters) == (size_t)COUNTER_COUNT * COLUMN_BYTES, "describe each counter");

const char *const SET_NAMES[SET_COUNT] = {"carried", "sheet"};
