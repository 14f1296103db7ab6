// What one kind of solid boundary does to the flow. It corrects the velocity, absorbs the vorticity
// that diffuses into it, and emits a sheet that cancels its slip. boundaries.h joins the kinds.
#pragma once

#include "boundary/induction.h"
#include "flow/flow.h"
#include "geometry/panels.h"
#include "particles/cells.h"

// How the flat wall's vorticity θ is found.
typedef enum { WALL_NOSLIP, WALL_PRINTED, WALL_GIVEN, WALL_NONE, CLOSURE_COUNT } ClosureChoice;

typedef struct {
    ClosureChoice closure;
    BiotSavart kernel;
    double dt;            // the longest step
    double wake;          // how far beyond a plate or the bodies particles are kept
    double panel_width;   // of the flat wall, at the most
    double open_panels;   // the most on an open wall; 0 for the usual number
    double row_depth;     // h2, at which the printed closure reads the velocity
    Panels columns;       // of a lattice, if there is one; panels that do not move are these
    bool is_second_order; // a drift follows the change in the velocity of those that survive
    bool emits_theta;     // a prescribed θ enters as a sheet; otherwise the scheme brings it in
} BoundarySetup;

// What a panel of a surface remembers besides θ.
typedef struct {
    double speed; // along itself
    double
        rise[2]; // of p + speed²/2 along it: the mean over the latest steps, and the mean of that
    double excess; // of the circulation that the latest step carried along it in unit time, over
                   // the true one
} PanelMemory;

// All that a boundary remembers from one step to the next. It is the same on every rank. Its arrays
// are from the heap. They have a value for each panel, and one more for the wall beyond the panels.
typedef struct {
    Panels panels;       // of surfaces, only their count
    double *theta;       // at the present time
    double *theta_mean;  // the steady θ that would have emitted the latest sheet,
    Span emission;       // and the times between which it did; both 0 if that is not known
    PanelMemory *memory; // of surfaces,
    SumMethod method;    // and the sum that found their latest slip
} BoundaryState;

enum { MAX_MOVES = 512 };

// Straight moves of `count` particles.
typedef struct {
    int count;
    const double *from1, *from2, *to1, *to2, *gamma;
    bool *ends_beside; // a boundary sets those that end within its clear_distance()
} Moves;

typedef struct BoundaryKind BoundaryKind;

// The first member of each kind's own structure.
typedef struct {
    const BoundaryKind *kind;
    BoundaryState *state; // borrowed
    bool has_points;      // of its own in each sum
} Boundary;

// The functions that return a Status are collective, and may leave a failure to be agreed. The
// others are not collective.
struct BoundaryKind {
    // This rank's part of its own points in a sum: the sheet that is bound to it where it moves,
    // and the places where it needs the velocity. They last until the next call. At t = 0 a
    // surface's points take the place of its first sheet.
    Status (*points)(Boundary *boundary, double time, Batch *points);

    // Corrects the velocity at the targets of a sum, after it has been found at those points too.
    Status (*correct)(Boundary *boundary, double time, Batches targets);

    // Sets the chance that each move's Brownian path, of variance 2 `nu_dt`, never touched the
    // boundary. Returns false, and sets nothing, if all are certain to have kept clear of it.
    bool (*survival)(Boundary *boundary, Moves moves, double nu_dt, double *chances);

    // Gives the state its panels, with room for θ. They may follow the vorticity.
    Status (*lay_panels)(Boundary *boundary, const BoundaryStep *step);

    // The sheet that the step adds to the vorticity, as a row of cells that lasts until the next
    // call; NULL if there is none. In a cell, x1 runs along the boundary, and -x2 from 0 to 1 is
    // the share of the sheet that lies further out.
    Status (*find_sheet)(Boundary *boundary, const BoundaryStep *step, const Cells **cells);

    // Takes a run of particles that were seeded from those cells to their places in the fluid.
    void (*place_sheet)(const Boundary *boundary, const BoundaryStep *step, Particles *sheet,
                        Range run);

    // Brings the state up to date, after the step's sheet has joined the vorticity.
    Status (*find_theta)(Boundary *boundary, const BoundaryStep *step);

    // Adds ∫slip² and ∫1 along the boundary, for the slip that the vorticity leaves.
    Status (*add_slip)(Boundary *boundary, const BoundaryStep *step, double integrals[2]);

    void (*destroy)(Boundary *boundary);
};

static inline void boundary_state_release(BoundaryState *state) {
    free(state->theta);
    free(state->theta_mean);
    free(state->memory);
}
