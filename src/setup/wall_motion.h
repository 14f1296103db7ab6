// Looks over the velocity that the user gives the boundaries. Not collective.
#pragma once

#include "flow/flow.h"

typedef struct {
    double speed;  // the greatest,
    Complex place; // and where it is
    double length; // the least ∫|speed| ds over its total change, along one boundary
} WallMotion;

// Adds what it shows at `time`. Refuses (BAD_INPUT) one that is not along the boundaries, and an
// endless open wall that moves against the stream.
Status wall_motion_survey(const Flow *flow, double time, WallMotion *motion, Error *error);
