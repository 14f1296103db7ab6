// The vortex sheet that a step emits, and the wall vorticity θ that it implies. The sheet's
// strength gives a weighted mean of θ over the step. Comparing that with the previous sheet gives
// θ's rate of change, and so makes both θ and the sheet's depths accurate to second order. Nothing
// here is collective.
#pragma once

#include "boundary/condition.h"
#include "boundary/wall_state.h"

// Owns its arrays, which are as long as the WallState's. A zeroed Sheet is ready for use.
typedef struct {
    double *mean;       // the steady θ that would emit this sheet
    double *at_end;     // θ at the end of the step
    double *stretch;    // the factor on its depths, relative to those of a steady θ
    Span emission;      // the times between which it is emitted
    bool is_short_step; // the step was too short to tell θ from the noise in the slip
    bool is_shortened;  // it is short enough for the change of length to swamp its impulse
    Buffer storage;
} Sheet;

// Allocates the arrays for the state's panels. The caller then sets `mean`.
Status sheet_begin(Sheet *sheet, const BoundaryStep *step, const WallState *state, Error *error);

// Computes `at_end`, `stretch` and `is_short_step` from `mean`.
void sheet_complete(Sheet *sheet, const WallState *state);

// Records the sheet in the state as the latest one, unless its step was too short.
void sheet_record(const Sheet *sheet, WallState *state);

void sheet_release(Sheet *sheet);
