// Looks over a flow's input before the run, in space and in time.
#pragma once

#include "base/warnings.h"
#include "setup/features.h"
#include "setup/scales.h"

enum { MAX_SOURCE_PROBES = 4 };

// The circulation of a source in one cell, as a function of time.
typedef struct {
    VorticityField field;
    Bounds cell;
} SourceProbe;

// What a surveyed flow points into. Zeroed, it is empty.
typedef struct {
    Features of_initial, of_source;
    Timeline timeline;
    SourceProbe source_probes[MAX_SOURCE_PROBES];
} Survey;

// Completes the flow: how its fields are to be integrated, its uniform parts and its timeline.
// Refuses fields that are not finite. Every rank gets the same answer, whatever their number.
// `survey` must not move while the flow is in use. Release it whatever the outcome.
Status survey_flow(Comm *comm, Flow *flow, Survey *survey, Scales *scales, Warnings *warnings);
void survey_release(Survey *survey);
