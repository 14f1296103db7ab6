#include "boundary/condition_list.h"

#include "base/cost_model.h"
#include "boundary/diffusion.h"
#include "boundary/surfaces/panel_contacts.h"

Status conditions_create(Comm *comm, const Flow *flow, ConditionList *list) {
    *list = (ConditionList){.comm = comm,
                            .flow = flow,
                            .of_patch =
                                allocate(&comm->error, flow->patches->count, sizeof(Condition *)),
                            .joined.is_row = true};
    return comm->error.status;
}

void conditions_release(ConditionList *list) {
    for (int c = 0; c < list->count; c++)
        list->condition[c]->ops->destroy(list->condition[c]);
    free(list->of_patch);
    cells_release(&list->joined);
    *list = (ConditionList){0};
}

Status conditions_add(ConditionList *list, Condition *condition, Range patches) {
    Error *error = &list->comm->error;
    if (!condition) return error->status;
    if (list->count == MAX_CONDITIONS) {
        condition->ops->destroy(condition);
        return fail(error, FAILED, "a population can have %d boundary conditions", MAX_CONDITIONS);
    }
    list->condition[list->count++] = condition;
    for (int64_t p = 0; list->of_patch && p < patches.count; p++)
        list->of_patch[patches.first + p] = condition;
    return error->status;
}

void conditions_begin_moves(ConditionList *list, double bound) {
    for (int c = 0; c < list->count; c++)
        if (list->condition[c]->ops->begin_moves)
            list->condition[c]->ops->begin_moves(list->condition[c], bound);
}

static int find_contacts(ConditionList *list, Moves moves, double distance, Contact *contacts) {
    const Flow *flow = list->flow;
    Comm *comm = list->comm;
    const int with_panels = flow->surfaces ? contacts_with_panels(flow->surfaces, flow->patches,
                                                                  moves, distance, contacts)
                                           : 0;
    const int with_wall =
        contacts_with_flat_wall(flow->patches, moves, distance, contacts + with_panels);
    if (flow->surfaces) comm_log_work(comm, WORK_SURFACE_ABSORB_PER_PARTICLE * moves.count);
    if (with_panels > 0) comm->load_weight += LOAD_PER_PARTICLE_NEAR_SURFACE * moves.count;
    if (with_wall > 0) comm->load_weight += LOAD_PER_PARTICLE_NEAR_WALL * moves.count;
    return with_panels + with_wall;
}

bool conditions_absorb(ConditionList *list, Moves moves, double diffusion, double *chances,
                       bool *ends_beside) {
    Contact contacts[2 * MAX_MOVES];
    const int count = find_contacts(list, moves, absorption_distance(diffusion), contacts);
    if (count == 0) return false;

    for (int i = 0; i < moves.count; i++)
        chances[i] = 1, ends_beside[i] = false;
    // Each sequence of contacts with one patch goes to that patch's condition.
    for (int first = 0, end = 0; first < count; first = end) {
        const int patch = contacts[first].patch;
        for (; end < count && contacts[end].patch == patch; end++)
            ends_beside[contacts[end].move] |= contacts[end].ends_beside;
        Condition *condition = list->of_patch[patch];
        if (condition && condition->ops->absorb)
            condition->ops->absorb(condition, moves, contacts + first, end - first, diffusion,
                                   chances);
    }
    return true;
}

Bounds conditions_truncate(ConditionList *list, Complex drift, Particles *particles) {
    Bounds kept = EVERYWHERE;
    for (int c = 0; c < list->count; c++)
        if (list->condition[c]->ops->truncate)
            kept = bounds_intersect(
                kept, list->condition[c]->ops->truncate(list->condition[c], drift, particles));
    return kept;
}

// Concatenates the sheets' cells, so that one systematic sample seeds them all.
static Status join_sheets(ConditionList *list, const Cells *const *sheets) {
    list->joined.count = 0;
    for (int c = 0; c < list->count; c++)
        if (sheets[c]) cells_append(&list->joined, sheets[c], &list->comm->error);
    list->emitted = &list->joined;
    return comm_check_error(list->comm);
}

Status conditions_find_sheet(ConditionList *list, const BoundaryStep *step, bool is_trial) {
    const Cells *sheets[MAX_CONDITIONS] = {0};
    BoundaryStep with_sheets = *step;
    int64_t cells = 0, emitting = 0;
    list->emitted = NULL;
    for (int c = 0; c < list->count; c++) {
        Condition *condition = list->condition[c];
        if (condition->ops->lay_panels && !is_trial)
            TRY(condition->ops->lay_panels(condition, &with_sheets));
        if (condition->ops->find_sheet)
            TRY(condition->ops->find_sheet(condition, &with_sheets, &sheets[c]));
        if (sheets[c]) list->emitted = sheets[c], cells += sheets[c]->count, emitting++;
        list->cell_ends[c] = cells;
    }
    return emitting > 1 ? join_sheets(list, sheets) : OK;
}

// Each sequence of particles that come from one condition's cells goes to that condition.
void conditions_place_sheet(const ConditionList *list, const BoundaryStep *step, Particles *sheet) {
    for (int64_t first = 0, end = 0; first < sheet->count; first = end) {
        int c = 0;
        while (sheet->origins[first] >= list->cell_ends[c])
            c++;
        const int64_t low = c > 0 ? list->cell_ends[c - 1] : 0, high = list->cell_ends[c];
        while (end < sheet->count && sheet->origins[end] >= low && sheet->origins[end] < high)
            end++;
        list->condition[c]->ops->place_sheet(list->condition[c], step, sheet,
                                             (Range){first, end - first});
    }
}

Status conditions_update(ConditionList *list, const BoundaryStep *step) {
    for (int c = 0; c < list->count; c++)
        if (list->condition[c]->ops->update)
            TRY(list->condition[c]->ops->update(list->condition[c], step, list->emitted));
    return OK;
}

Status conditions_follow_geometry(ConditionList *list) {
    for (int c = 0; c < list->count; c++)
        if (list->condition[c]->ops->follow_geometry)
            TRY(list->condition[c]->ops->follow_geometry(list->condition[c]));
    return OK;
}

Status conditions_serialize(ConditionList *list, Archive *archive) {
    for (int c = 0; c < list->count; c++)
        if (list->condition[c]->ops->serialize)
            TRY(list->condition[c]->ops->serialize(list->condition[c], archive));
    return OK;
}
