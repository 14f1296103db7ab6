// Analysis of a flow's input before the run. It samples the initial state, the source, the stream
// and the boundary velocity in space and time, to find the flow's scales, a base mesh for
// integrating each field, and the signals that the time step must resolve.
#pragma once

#include "base/warnings.h"
#include "setup/feature_detection.h"
#include "setup/scales.h"

enum { MAX_SOURCE_PROBES = 4 };

// A probe of the source's density in one cell, as a function of time.
typedef struct {
    VorticityField field;
    Bounds cell;
} SourceProbe;

// Owns the data that an analysed flow points to. Zeroed, it is empty.
typedef struct {
    DetectedFeatures initial_features, source_features;
    InputSignals input_signals;
    SourceProbe source_probes[MAX_SOURCE_PROBES];
} InputAnalysis;

// Completes the flow with its fields' base meshes, its uniform parts and its input signals, and
// sets `scales`. Refuses (BAD_INPUT) fields that are not finite. It is collective, and every rank
// gets the same result whatever their number. `analysis` must not move while the flow is in use.
// Release it whatever the outcome.
Status input_analysis_run(Comm *comm, Flow *flow, InputAnalysis *analysis, Scales *scales,
                          Warnings *warnings);
void input_analysis_release(InputAnalysis *analysis);
