// The settings of the no-slip boundaries, as the method and its scheme choose them.
#pragma once

#include "geometry/panels.h"
#include "velocity/biot_savart.h"

// How the flat wall's vorticity θ is found.
typedef enum { WALL_NOSLIP, WALL_PRINTED, WALL_GIVEN, WALL_NONE, CLOSURE_COUNT } ClosureChoice;

typedef struct {
    ClosureChoice closure;
    BiotSavart kernel;
    double dt;            // the longest step
    double wake;          // how far beyond a plate or the bodies particles are kept
    double panel_width;   // the maximum, on the flat wall
    double open_panels;   // the maximum number on an open wall; 0 for the default
    double row_depth;     // h2, at which the printed closure reads the velocity
    Panels columns;       // a lattice's columns, if any, which serve as fixed panels
    bool is_second_order; // the integrator extrapolates the velocity of surviving particles
    bool is_multistep;    // it does so from their earlier velocities
    bool emits_theta;     // a prescribed θ enters as a sheet, not by the scheme's own term
} BoundarySetup;
