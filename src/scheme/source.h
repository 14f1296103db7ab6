// The vorticity that the flow prescribes, as cells: the initial state, and the source.
#pragma once

#include "scheme/scheme.h"

// Fills empty `cells` with the initial field, the point vortices, and the layer's share.
Status source_lay_initial(const StepContext *context, const Scheme *scheme, const Lifting *layer,
                          Cells *cells);

// Zeroed, it is ready for use.
typedef struct {
    Cells cells;   // of G
    bool is_known; // they hold its amounts,
    double time;   // at this time
    Cells joined;  // those, and then the layer's
    Leaves leaves;
} Source;

// Points `cells` to the circulation that is gained in unit time, at `time`. `layer_amounts` are
// those of the layer's cells.
Status source_at(const StepContext *context, const Scheme *scheme, Source *source, double time,
                 const Lifting *layer, double *layer_amounts, const Cells **cells);

void source_release(Source *source);
