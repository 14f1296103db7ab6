// The wall vorticity θ of a no-slip boundary, and what else it carries from one step to the next.
// It is the same on every rank.
#pragma once

#include "base/archive.h"
#include "geometry/panels.h"
#include "velocity/choices.h"

// A rate that is known only through its noisy integral over each step.
typedef struct {
    double mean[2];  // its exponential moving average, and the moving average of that
    double deferred; // the integral that has not yet entered those means
} SmoothedRate;

// The history from which the loads on a surface's panel are found (boundary/surfaces/loads.h).
typedef struct {
    double speed;      // the surface's tangential speed V
    SmoothedRate rise; // of p + V²/2 over the panel
    // The circulation that the latest step carried along the panel in error, per unit time.
    double transport_error;
    // What the panel's shear force and pressure force gain near a corner.
    SmoothedRate corner_shear, corner_pressure;
} PanelHistory;

// Owns its arrays. θ has a value for each panel, and one more for the wall beyond the panels.
typedef struct {
    Panels panels;      // on surfaces, only their count is set
    double *theta;      // at the present time
    double *theta_mean; // the steady θ that would have emitted the latest sheet
    Span emission;      // the times between which that sheet was emitted; both 0 if unknown

    PanelHistory *history; // one for each panel; only on surfaces
    SumMethod method;      // the method of the sum that found the surfaces' latest slip
    double deferred_time;  // that the surfaces' deferred impulses cover
} WallState;

// Allocates zeroed θ arrays for the state's panels, and frees any that it had. It is not
// collective.
Status wall_state_allocate(WallState *state, Error *error);
void wall_state_release(WallState *state);

// Saves or loads θ, and allocates its arrays when loading. It is collective.
Status wall_state_serialize_theta(WallState *state, Archive *archive);
