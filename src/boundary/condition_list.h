// The boundary conditions of one population: which condition holds on each patch, and the calls
// that a step makes to all of them in turn. boundary/condition.h says what each call does and
// whether it is collective.
#pragma once

#include "boundary/condition.h"
#include "flow/flow.h"

enum { MAX_CONDITIONS = 8 };

// Owns its conditions, and borrows the communicator and the flow.
typedef struct {
    Comm *comm;
    const Flow *flow;
    int count;
    Condition *condition[MAX_CONDITIONS]; // each sees the sheets of those before it
    Condition **of_patch;                 // NULL for a patch that the particles pass through

    const Cells *emitted;              // the latest sheets of all the conditions
    int64_t cell_ends[MAX_CONDITIONS]; // the index in `emitted` after each one's cells
    Cells joined;                      // holds `emitted` if several conditions emit
} ConditionList;

// These three are not collective. Release the list whatever the outcome.
Status conditions_create(Comm *comm, const Flow *flow, ConditionList *list);
void conditions_release(ConditionList *list);

// Takes over a condition, which holds on a range of the patches. NULL stands for one whose creation
// has failed.
Status conditions_add(ConditionList *list, Condition *condition, Range patches);

void conditions_begin_moves(ConditionList *list, double bound);

// Sets the probability that each move survives, and whether it ends beside a boundary. Returns
// false, and sets nothing, if no move comes near one.
bool conditions_absorb(ConditionList *list, Moves moves, double diffusion, double *chances,
                       bool *ends_beside);

Bounds conditions_truncate(ConditionList *list, Complex drift, Particles *particles);

// Sets the list's `emitted`, which is NULL if there is no sheet. A trial step (Heun's predictor)
// keeps the panels as they are.
Status conditions_find_sheet(ConditionList *list, const BoundaryStep *step, bool is_trial);

// Places the particles of `sheet`, which were just seeded in the cells of `emitted`. Their
// `origins` must still give those cells.
void conditions_place_sheet(const ConditionList *list, const BoundaryStep *step, Particles *sheet);

Status conditions_update(ConditionList *list, const BoundaryStep *step);
Status conditions_follow_geometry(ConditionList *list);
Status conditions_serialize(ConditionList *list, Archive *archive);
