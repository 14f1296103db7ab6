// The flow that a caller of the library sets up. Not collective.
#pragma once

#include "eddywalk.h"
#include "flow/flow.h"

// Copies of the caller's outlines, with the enclosure last. Zeroed, it is empty.
typedef struct {
    Outline *outlines;
    int count;
} ApiShapes;

// The flow points into `shapes`. Release them whatever the outcome.
Status api_flow_of(const eddywalk_setup *setup, ApiShapes *shapes, Flow *flow, Error *error);
void api_shapes_release(ApiShapes *shapes);
