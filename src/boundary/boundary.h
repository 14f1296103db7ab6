// What a solid boundary does to the flow, whatever its shape. It corrects the velocity, absorbs the
// vorticity that diffuses into it, emits a sheet that cancels its slip, and feels a force.
#pragma once

#include "flow/flow.h"
#include "geometry/panels.h"
#include "particles/cells.h"
#include "velocity/velocity.h"

// How the boundary's vorticity θ is found.
typedef enum { WALL_NOSLIP, WALL_PRINTED, WALL_GIVEN, WALL_NONE, CLOSURE_COUNT } ClosureChoice;

typedef struct {
    ClosureChoice closure;
    Kernel kernel;
    double blob;
    double wake;        // how far beyond a plate particles are kept
    double panel_width; // at the most
    double row_depth;   // h2, at which the printed closure reads the velocity
    Panels columns;     // of a lattice, if there is one; panels that do not move are these
    bool emits_theta;   // a prescribed θ enters as a sheet; otherwise the scheme brings it in
} BoundarySetup;

// All that a boundary remembers from one step to the next. It is the same on every rank. Its arrays
// are from the heap. They have a value for each panel, and one more for the wall beyond the panels.
typedef struct {
    Panels panels;
    double *theta;      // at the present time
    double *theta_mean; // the steady θ that would have emitted the latest sheet,
    Span emission;      // and the times between which it did; both 0 if that is not known
} BoundaryState;

// The flow as the boundary meets it at the end of a step. Step 0 is the initial state.
typedef struct {
    int64_t step;
    double time, dt;
    double stream; // U
    Batches vorticity;
    MeshShape mesh; // for any sum that the boundary needs
} BoundaryStep;

// Straight moves of `count` particles.
typedef struct {
    int count;
    const double *from1, *from2, *to1, *to2;
} Moves;

typedef struct BoundaryKind BoundaryKind;

// The first member of each kind's own structure.
typedef struct {
    const BoundaryKind *kind;
    Bounds kept; // particles that leave this region are dropped
} Boundary;

// The functions that return a Status are collective, and the others are not.
struct BoundaryKind {
    // Sets the flow's velocity at the request's targets, in a stream of this speed.
    Status (*velocity)(Boundary *boundary, SumRequest request, double stream);

    // Sets the chance that each move's Brownian path, of variance 2 `nu_dt`, never touched the
    // boundary. Returns false, and sets nothing, if all are certain to have kept clear of it.
    bool (*survival)(const Boundary *boundary, Moves moves, double nu_dt, double *chances);

    // Gives the state its panels, with room for θ. They may follow the vorticity.
    Status (*lay_panels)(Boundary *boundary, const BoundaryStep *step, BoundaryState *state);

    // The sheet that the step adds to the vorticity, as a row of cells that lasts until the next
    // call; NULL if there is none. In a cell, x1 runs along the boundary, and -x2 from 0 to 1 is
    // the share of the sheet that lies further out.
    Status (*find_sheet)(Boundary *boundary, const BoundaryStep *step, const BoundaryState *state,
                         const Cells **cells);

    // Takes particles that were seeded from those cells to their places in the fluid.
    void (*place_sheet)(const Boundary *boundary, const BoundaryStep *step, Particles *sheet);

    // Brings the state up to date, after the step's sheet has joined the vorticity.
    Status (*find_theta)(Boundary *boundary, const BoundaryStep *step, BoundaryState *state);

    // The root mean square of the slip that the vorticity leaves.
    Status (*slip)(Boundary *boundary, const BoundaryStep *step, const BoundaryState *state,
                   double *slip);

    // ν∫θ along the boundary.
    double (*drag)(const Boundary *boundary, const BoundaryState *state);

    void (*destroy)(Boundary *boundary);
};

// The flow's velocity at this rank's `targets`. It leaves the run unchanged.
Status boundary_probe(Boundary *boundary, const BoundaryStep *step, Batch targets);
