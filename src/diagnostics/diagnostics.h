// Evaluates the diagnostics of the registry: by name, or as a whole frame or row of the history.
//
// Measuring is collective and never changes the run. Points and values are in the user's frame, in
// which the fluid may lie above the flat wall.
#pragma once

#include "diagnostics/output_layout.h"
#include "geometry/panel_map.h"

void diagnostics_release(Diagnostics *diagnostics);

// Returns the registry's row, or NULL if there is none that applies to the flow. It is not
// collective.
const Quantity *quantity_find(const Flow *flow, Location location, const char *name);

// Names a quantity, and lends room for as many values as its location has.
typedef struct {
    const char *name;
    double *values;
} NamedValues;

// Computes `count` different quantities of one location, calling each function of the registry at
// most once. Every rank gives the same names. A field is evaluated at this rank's `points`, and is
// NaN inside a solid. Refuses (BAD_INPUT) a name that quantity_find() does not know.
Status measure(Diagnostics *diagnostics, const Solution *solution, Location location,
               SamplePoints points, const NamedValues *requests, int count);

// Computes fields at this rank's block of the output grid, as comm_local_range() gives it.
Status measure_grid_block(Diagnostics *diagnostics, const Solution *solution,
                          const OutputLayout *layout, const NamedValues *requests, int count);

// Gives every rank a whole frame. `map` is NULL if the solution has the layout's panels.
Status measure_frame(Diagnostics *diagnostics, const Solution *solution, const OutputLayout *layout,
                     const PanelMap *map, double *frame);

// Gives every rank a whole row of the history, but for its interval means.
Status measure_history_row(Diagnostics *diagnostics, const Solution *solution,
                           const OutputLayout *layout, double *row);
