// The wall vorticity θ of a no-slip boundary, and what else it carries from one step to the next.
// It is the same on every rank.
#pragma once

#include "base/archive.h"
#include "geometry/panels.h"
#include "velocity/choices.h"

// What the pressure on a surface's panel is found from (boundary/surfaces/loads.h).
typedef struct {
    double speed;   // of the surface, along the panel
    double rise[2]; // of p + speed²/2 along the panel: its exponential mean, and the mean of that
    double excess;  // the error in the circulation that the latest step carried along it, per time
} PanelHistory;

// Owns its arrays. θ has a value for each panel, and one more for the wall beyond the panels.
typedef struct {
    Panels panels;      // on surfaces, only their count is set
    double *theta;      // at the present time
    double *theta_mean; // the steady θ that would have emitted the latest sheet
    Span emission;      // the times between which it was emitted; both 0 if they are not known

    PanelHistory *history; // of each panel, on surfaces alone
    SumMethod method;      // of the sum that found the surfaces' latest slip
} WallState;

// Makes zeroed θ for the state's panels, in place of any that it had. It is not collective.
Status wall_state_allocate(WallState *state, Error *error);
void wall_state_release(WallState *state);

// Transfers θ, for which a state that is being loaded is given room. It is collective.
Status wall_state_serialize_theta(WallState *state, Archive *archive);
