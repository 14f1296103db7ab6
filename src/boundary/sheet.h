// The sheet that a step emits, as a sample of θ. Set beside the last one it shows how θ is
// changing, which makes both θ and the sheet's depths right to second order. Nothing here is
// collective.
#pragma once

#include "boundary/condition.h"
#include "boundary/wall_state.h"

// Its arrays are as long as the state's. Zeroed, it is ready for use.
typedef struct {
    double *mean;    // the steady θ that emits it
    double *at_end;  // θ at the end of the step
    double *stretch; // of its depths, against those of a steady θ
    Span emission;
    bool is_short_step; // the step was too short to tell θ from the noise in the slip
    Buffer storage;
} Sheet;

// Makes room for the state's panels. The caller then sets the means.
Status sheet_begin(Sheet *sheet, const BoundaryStep *step, const WallState *state, Error *error);

// Finds the rest from the means.
void sheet_complete(Sheet *sheet, const WallState *state);

// Makes it the state's latest sheet, unless it is a sliver.
void sheet_remember(const Sheet *sheet, WallState *state);

void sheet_release(Sheet *sheet);
