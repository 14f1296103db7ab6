#include "boundary/boundaries.h"

#include "boundary/far_field.h"
#include "boundary/flat/flat_wall.h"
#include "boundary/surfaces/no_slip_surfaces.h"

// A sheet on the flat wall cancels its own image, so it does not act on the surfaces. The surfaces'
// sheet is therefore found first, and then counts in the wall's slip.
static void add_conditions(const Flow *flow, BoundarySetup setup, Boundaries *all) {
    const Patches *patches = flow->patches;
    if (flow->surfaces) {
        all->on_surfaces = no_slip_surfaces_create(flow, setup, &all->induction, &all->surfaces);
        conditions_add(&all->conditions, all->on_surfaces,
                       (Range){0, patches->count - (patches->flat_wall != NO_PATCH)});
    }
    if (patches->flat_wall != NO_PATCH)
        conditions_add(&all->conditions, flat_wall_create(flow, setup, &all->induction, &all->wall),
                       (Range){patches->flat_wall, 1});
    conditions_add(&all->conditions, far_field_create(flow, setup.wake, &all->induction),
                   (Range){0, 0});
}

Status boundaries_create(Comm *comm, const Flow *flow, BoundarySetup setup, Velocity *velocity,
                         Boundaries *boundaries) {
    *boundaries =
        (Boundaries){.induction = {.comm = comm, .velocity = velocity, .kernel = setup.kernel}};
    if (conditions_create(comm, flow, &boundaries->conditions) == OK)
        add_conditions(flow, setup, boundaries);
    TRY(comm_check_error(comm));
    return conditions_follow_geometry(&boundaries->conditions);
}

void boundaries_release(Boundaries *boundaries) {
    conditions_release(&boundaries->conditions);
    wall_state_release(&boundaries->wall);
    wall_state_release(&boundaries->surfaces);
    buffer_release(&boundaries->induction.nodes);
}

Status boundaries_velocity(Boundaries *boundaries, SumRequest request, double time,
                           Complex stream) {
    const ConditionList *list = &boundaries->conditions;
    const Batches targets = request.batches;
    BatchList points = batch_list_of(targets, &list->comm->error);
    for (int c = 0; c < list->count; c++)
        if (list->condition[c]->ops->points)
            TRY(list->condition[c]->ops->points(list->condition[c], time, &points));
    request.batches = batches_in(&points);
    request.smooths_out = list->flow->surfaces != NULL;
    TRY(induction_apply(&boundaries->induction, request, stream));
    for (int c = 0; c < list->count; c++)
        if (list->condition[c]->ops->correct)
            TRY(list->condition[c]->ops->correct(list->condition[c], time, targets));
    return OK;
}

Status boundaries_probe(Boundaries *boundaries, const BoundaryStep *step, Batch targets) {
    Comm *comm = boundaries->induction.comm;
    SumStorage storage;
    boundaries_velocity(boundaries, request_at(step, targets, &storage, &comm->error), step->time,
                        step->stream);
    return comm_check_error(comm);
}

Status boundaries_bound_sheets(Boundaries *boundaries, double time, Batch *sheets) {
    *sheets = (Batch){0};
    return boundaries->on_surfaces
               ? no_slip_surfaces_bound_sheets(boundaries->on_surfaces, time, sheets)
               : OK;
}

Status boundaries_slip(Boundaries *boundaries, const BoundaryStep *step, double *slip) {
    const ConditionList *list = &boundaries->conditions;
    BoundaryStep with_sheets = *step;
    double integrals[2] = {0};
    for (int c = 0; c < list->count; c++)
        if (list->condition[c]->ops->add_slip)
            TRY(list->condition[c]->ops->add_slip(list->condition[c], &with_sheets, integrals));
    *slip = integrals[1] > 0 ? sqrt(integrals[0] / integrals[1]) : 0;
    return comm_check_error(list->comm);
}
