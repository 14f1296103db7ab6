// Analysis of the velocity that the user prescribes on the boundaries: finds its greatest speed and
// its length scale, and checks that it is tangential. Nothing here is collective.
#pragma once

#include "flow/flow.h"

typedef struct {
    double speed;  // greatest speed
    Complex place; // where that occurs
    double length; // least ratio of ∫|u| ds to the total variation of u along a boundary
} WallMotion;

// Updates `motion` with the velocity at `time`. Refuses (BAD_INPUT) a velocity that is not
// tangential, and an endless open wall that moves relative to the stream.
Status wall_motion_analyse(const Flow *flow, double time, WallMotion *motion, Error *error);

// The flow is singular where a surface's speed jumps, as it is at a corner. Marks such places on
// surfaces whose longest panel is `width`.
void wall_motion_mark_jumps(const Flow *flow, double width, Surfaces *surfaces, Error *error);
