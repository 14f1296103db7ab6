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
    double panel_width;   // the greatest on the flat wall
    double open_panels;   // the most panels on an open wall; 0 for the usual number
    double row_depth;     // h2, at which the printed closure reads the velocity
    Panels columns;       // of a lattice, if there is one; fixed panels are then these
    bool is_second_order; // the integrator extrapolates the velocity of surviving particles
    bool emits_theta;     // a prescribed θ enters as a sheet; otherwise the scheme brings it in
} BoundarySetup;
