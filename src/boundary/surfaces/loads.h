// The pressure and the force on a surface. Nothing here is collective.
//
// Along a surface that moves at the speed V, with f the body force and q the circulation that it
// emits less what it absorbs, ∂s (p + V²/2) = f - ∂t V - q. The shear stress is ν(θ - 2κV).
// Circulation that is carried along the surface in error shows in q, and lowers p by as much.
#pragma once

#include "boundary/wall_state.h"
#include "flow/flow.h"

// Takes in a step's ∫ ∂s (p + V²/2) ds dt over one panel. `memory_time` is how long the means
// remember.
void panel_update_rise(PanelHistory *history, double impulse, double dt, double memory_time,
                       bool is_first);

// For a drift of second order, which misses the newborn. ∂s p is smoothed over a length.
// `slopes` is room for a value on each panel.
void add_extrapolation_excess(const Flow *flow, WallState *state, double dt, double smoothing,
                              double *slopes);

// Sets the pressure on each of a surface's panels, with a mean of 0. `pressure` is indexed by
// panel.
void surface_pressure(const Surfaces *surfaces, const WallState *state, int surface,
                      double *pressure);

typedef struct {
    Complex force;
    double torque; // anticlockwise, about the origin
} Load;

Load surface_load(const Flow *flow, const WallState *state, int surface);
