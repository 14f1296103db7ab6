// The interface of a boundary condition: what some patches do to one population of particles. A
// condition may absorb the particles that touch its patches, emit a sheet of new ones, and truncate
// the population far away. Those of the vorticity also take part in the velocity.
#pragma once

#include "base/archive.h"
#include "boundary/contacts.h"
#include "particles/batch.h"
#include "particles/cells.h"
#include "velocity/choices.h"

// A population as its boundary conditions see it at the end of a step. Step 0 is the initial state.
typedef struct {
    int64_t step;
    double time, dt;
    Complex stream;      // the free stream U
    BatchList particles; // as sources
    MeshShape mesh;      // for any sum that a condition needs
} BoundaryStep;

typedef struct ConditionOps ConditionOps;

// The first member of each condition's own structure.
typedef struct {
    const ConditionOps *ops;
} Condition;

// Any operation but `destroy` may be NULL. Those that return a Status are collective, and may leave
// a failure to be checked; so is `truncate`. They are listed in the order in which a step calls
// them.
struct ConditionOps {
    // Gives this rank's part of the condition's own points in a velocity sum: the sheet that is
    // bound to it, and the places where it needs the velocity. They last until the next call.
    Status (*points)(Condition *condition, double time, BatchList *points);

    // Corrects the velocity at the targets of a sum, after it has been found at those points too.
    Status (*correct)(Condition *condition, double time, Batches targets);

    // Announces that particles are about to move, and that Σ|weight| is at most `bound`.
    void (*begin_moves)(Condition *condition, double bound);

    // Multiplies the entry of `chances` for each contact's move by the probability that the
    // particle survives. `diffusion` is the diffusivity times the step.
    void (*absorb)(Condition *condition, Moves moves, const Contact *contacts, int count,
                   double diffusion, double *chances);

    // Removes the weight of the particles that have gone too far downstream. `drift` is the
    // stream's displacement during the step. Returns the region outside which the caller must drop
    // particles.
    Bounds (*truncate)(Condition *condition, Complex drift, Particles *particles);

    // Lays out the panels on which the sheet is found. They may follow the particles.
    Status (*lay_panels)(Condition *condition, const BoundaryStep *step);

    // Finds the sheet that the step emits, as a row of cells that lasts until the next call, or
    // NULL if there is none. In a cell, x1 runs along the boundary, and -x2 from 0 to 1 is the
    // fraction of the sheet that lies further out. It adds to the step's particles whatever the
    // conditions after it must see of that sheet.
    Status (*find_sheet)(Condition *condition, BoundaryStep *step, const Cells **cells);

    // Maps a range of particles that were seeded in those cells to their positions in the fluid.
    void (*place_sheet)(const Condition *condition, const BoundaryStep *step, Particles *sheet,
                        Range range);

    // Brings the condition's state up to date, once the sheets are among the step's particles.
    // `emitted` has the cells of all the conditions, or is NULL.
    Status (*update)(Condition *condition, const BoundaryStep *step, const Cells *emitted);

    // Adds ∫slip² and ∫1 along its patches. It adds to the step's particles as find_sheet does.
    Status (*add_slip)(Condition *condition, BoundaryStep *step, double integrals[2]);

    // Updates the condition after a change in the flow's geometry.
    Status (*follow_geometry)(Condition *condition);

    // Saves or loads all that the condition carries from one step to the next.
    Status (*serialize)(Condition *condition, Archive *archive);

    void (*destroy)(Condition *condition);
};
