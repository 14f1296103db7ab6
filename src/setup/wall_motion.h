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
