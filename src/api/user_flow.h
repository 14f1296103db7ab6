// Turns a library user's setup into a Flow: the callbacks become fields, and the outlines are
// copied. Nothing here is collective.
#pragma once

#include "api/public.h"
#include "flow/flow.h"

// Copies of the caller's outlines, with the enclosure last. Zeroed, it is empty.
typedef struct {
    Outline *outlines;
    int count;
} UserShapes;

// The flow points into `shapes`. Release them whatever the outcome.
Status user_flow_of(const eddywalk_setup *setup, UserShapes *shapes, Flow *flow, Error *error);
void user_shapes_release(UserShapes *shapes);
