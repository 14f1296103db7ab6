// Analysis of a flow's input before the run. It samples the initial state, the source, the stream
// and the boundary velocity in space and time, to find the flow's scales, a base mesh for
// integrating each field, and the signals that the time step must resolve.
#pragma once

#include "base/warnings.h"
#include "setup/features.h"
#include "setup/scales.h"

enum { MAX_SOURCE_PROBES = 4 };

// A probe of the source's density in one cell, as a function of time.
typedef struct {
    VorticityField field;
    Bounds cell;
} SourceProbe;

// Owns the data that an analysed flow points to. Zeroed, it is empty.
typedef struct {
    Features of_initial, of_source;
    Timeline timeline;
    SourceProbe source_probes[MAX_SOURCE_PROBES];
} Survey;

// Completes the flow with its fields' base meshes, its uniform parts and its input signals, and
// sets `scales`. Refuses (BAD_INPUT) fields that are not finite. It is collective, and every rank
// gets the same result whatever their number. `analysis` must not move while the flow is in use.
// Release it whatever the outcome.
Status survey_flow(Comm *comm, Flow *flow, Survey *survey, Scales *scales, Warnings *warnings);
void survey_release(Survey *survey);
