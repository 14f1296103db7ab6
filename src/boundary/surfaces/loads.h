// The pressure, force and torque on a surface, from the vorticity flux through it (Lighthill's
// relation). Nothing here is collective.
//
// Let the surface move along itself at the speed V, let f be the tangential body force, and let q
// be the circulation that it emits less what it absorbs, per unit length and time. Then
//
//   ∂s (p + V²/2) = f - ∂t V - q,
//
// and the shear stress is ν(θ - 2κV), where κ is the curvature. Circulation that is carried along
// the surface in error shows in q and lowers p by the size of that flux, so the flux is added back.
// Near a corner both stresses gain a measured term (corner_forces.h).
#pragma once

#include "boundary/wall_state.h"
#include "flow/flow.h"

// Takes every panel's deferred impulses, which cover the time dt, into their moving averages.
// `memory_time` is the averages' time constant.
void update_load_means(WallState *state, double dt, double memory_time, bool is_first);

// Adds the transport error of a second-order integrator to each panel's history. Such an integrator
// extrapolates the velocity of existing particles, and so misses the effect of those emitted during
// the step. ∂s p is smoothed over the length `smoothing`. `slopes` is working memory with one value
// for each panel.
void add_extrapolation_error(const Flow *flow, WallState *state, double dt, double smoothing,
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
