// The vorticity that the flow prescribes, as cells: the initial state, and the source.
#pragma once

#include "scheme/scheme.h"

// Fills empty `cells` with the initial field, the point vortices, and the layer's share.
Status source_lay_initial(const StepContext *context, const Scheme *scheme, const Layer *layer,
                          Cells *cells);

// G's cells, and then the layer's. Zeroed, it may be released.
typedef struct {
    Cells cells;
    int64_t first_layer_cell;
    double time; // for which G's amounts hold
} Source;

Status source_create(const StepContext *context, const Scheme *scheme, const Layer *layer,
                     Source *source);
void source_release(Source *source);

// Sets the cells' amounts to the circulation that they gain in unit time, at `time`.
// `layer_amounts` are those of the layer's cells.
Status source_update(const StepContext *context, Source *source, double time,
                     const double *layer_amounts);
