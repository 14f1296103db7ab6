// How large a resolved run will be, and where its particles will lie. Nothing here is collective.
#pragma once

#include "scheme/method.h"
#include "setup/scales.h"

// It is known before any particle exists.
typedef struct {
    double particles;    // about the most over the run
    Bounds cloud;        // where nearly all the vorticity that was given will lie,
    Bounds reach;        // and where any particle will, those from the wall included
    bool is_sharp[2];    // whether the given vorticity varies within a blob, along x1 and x2
    Bounds view;         // a region worth sampling,
    double view_spacing; // and the spacing that resolves the flow in it
    double
        passage; // the time in which the stream passes the smallest body; infinite if it does not
} Estimate;

Estimate estimate_run(const Flow *flow, const Method *method, const Scales *scales);
