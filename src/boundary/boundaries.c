#include "boundary/boundaries.h"

#include <string.h>

#include "boundary/flat/flat_wall.h"
#include "boundary/surfaces/surface_kind.h"
#include "velocity/images.h"

// A sheet on the flat wall cancels its own image, so it does not act on the surfaces. Theirs is
// therefore found first, and then counts in the wall's slip.
enum { SURFACES, WALL, PART_COUNT };

// The surfaces' cells are moved by this along x2, which tells their particles from the wall's.
static const double APART = -2;

struct Boundaries {
    Induction induction;
    Boundary *parts[PART_COUNT]; // NULL where the flow has none
    Wake *wake;
    double circulation; // of the particles that were kept, before they were resampled
    Bounds kept;
    Cells cells; // of both sheets
};

Status boundaries_create(Comm *comm, const Flow *flow, BoundarySetup setup, Velocity *velocity,
                         BoundaryStates states, Boundaries **created) {
    Boundaries *all = *created = allocate(&comm->error, 1, sizeof *all);
    if (comm_check_error(comm) != OK || !all) return comm->error.status;
    *all = (Boundaries){
        .induction = {comm, velocity, setup.kernel, wake_zone(flow, setup.wake), states.wake, {0}},
        .wake = states.wake,
        .kept = domain_has_surfaces(&flow->domain) ? EVERYWHERE
                                                   : flat_wall_kept_region(flow, setup.wake),
        .cells.is_row = true};
    if (domain_has_wall(&flow->domain))
        all->parts[WALL] = flat_wall_create(flow, setup, &all->induction, states.wall);
    if (domain_has_surfaces(&flow->domain))
        all->parts[SURFACES] = surface_kind_create(flow, setup, &all->induction, states.surfaces);
    TRY(comm_check_error(comm));
    return all->parts[SURFACES] ? surface_kind_prepare(all->parts[SURFACES]) : OK;
}

void boundaries_destroy(Boundaries *all) {
    if (!all) return;
    for (int p = 0; p < PART_COUNT; p++)
        if (all->parts[p]) all->parts[p]->kind->destroy(all->parts[p]);
    buffer_release(&all->induction.nodes);
    cells_release(&all->cells);
    free(all);
}

Status boundaries_velocity(Boundaries *all, SumRequest request, double time, Complex stream) {
    const Batches targets = request.batches;
    Batch batches[MAX_BATCHES];
    memcpy(batches, targets.batch, (size_t)targets.count * sizeof *batches);
    request.batches.batch = batches;
    request.smooths_out = all->parts[SURFACES] != NULL;
    for (int p = 0; p < PART_COUNT; p++)
        if (all->parts[p] && all->parts[p]->has_points)
            TRY(all->parts[p]->kind->points(all->parts[p], time,
                                            &batches[request.batches.count++]));
    TRY(induction_apply(&all->induction, request, stream));
    for (int p = 0; p < PART_COUNT; p++)
        if (all->parts[p]) TRY(all->parts[p]->kind->correct(all->parts[p], time, targets));
    return OK;
}

Status boundaries_probe(Boundaries *all, const BoundaryStep *step, Batch targets) {
    Batch batches[MAX_BATCHES];
    boundaries_velocity(all, request_at(step, targets, batches, &(MeshShape){0}), step->time,
                        step->stream);
    return comm_check_error(all->induction.comm);
}

Status boundaries_bound_sheets(Boundaries *all, double time, Batch *sheets) {
    Boundary *surfaces = all->parts[SURFACES];
    *sheets = (Batch){0};
    if (surfaces) TRY(surfaces->kind->points(surfaces, time, sheets));
    *sheets = sources_at(sheets->gamma ? sheets->count : 0, sheets->x1, sheets->x2, sheets->gamma);
    return OK;
}

void boundaries_expect(Boundaries *all, double circulation_bound) {
    if (all->parts[SURFACES]) surface_kind_expect(all->parts[SURFACES], circulation_bound);
}

bool boundaries_survival(Boundaries *all, Moves moves, double nu_dt, double *chances) {
    bool is_near = false;
    for (int p = 0; p < PART_COUNT; p++) {
        double others[MAX_MOVES];
        Boundary *part = all->parts[p];
        if (!part || !part->kind->survival(part, moves, nu_dt, is_near ? others : chances))
            continue;
        for (int i = 0; is_near && i < moves.count; i++)
            chances[i] *= others[i];
        is_near = true;
    }
    return is_near;
}

// A flat wall's own sheet makes up for any circulation that is lost.
static bool keeps_account(const Boundaries *all) {
    return all->induction.zone.length > 0 && !all->parts[WALL];
}

Bounds boundaries_let_go(Boundaries *all, Complex drift, Particles *carried) {
    if (all->induction.zone.length > 0)
        wake_collect(all->induction.comm, all->wake, all->induction.zone, drift, carried);
    const Batch kept = as_sources(carried);
    if (keeps_account(all))
        all->circulation = fluid_circulation(all->induction.comm, false, (Batches){&kept, 1});
    return all->kept;
}

static Status join_cells(Boundaries *all, const Cells *const of_part[PART_COUNT]) {
    Comm *comm = all->induction.comm;
    all->cells.count = 0;
    if (cells_append(&all->cells, of_part[SURFACES], &comm->error) == OK) {
        for (int64_t c = 0; c < all->cells.count; c++)
            all->cells.cell[c].x2 += APART;
        if (of_part[WALL]) cells_append(&all->cells, of_part[WALL], &comm->error);
    }
    return comm_check_error(comm);
}

Status boundaries_find_sheet(Boundaries *all, const BoundaryStep *step, bool is_trial,
                             const Cells **cells) {
    Boundary *surfaces = all->parts[SURFACES], *wall = all->parts[WALL];
    const Cells *of_part[PART_COUNT] = {0};
    Batch batches[MAX_BATCHES];
    BoundaryStep at_wall = *step;
    if (surfaces) {
        TRY(surfaces->kind->lay_panels(surfaces, step));
        TRY(surfaces->kind->find_sheet(surfaces, step, &of_part[SURFACES]));
        at_wall = step_with(step, surface_kind_sheets(surfaces), batches);
    }
    if (wall && !is_trial) TRY(wall->kind->lay_panels(wall, &at_wall));
    if (surfaces)
        at_wall = step_with(&at_wall, wake_sources(all->induction.comm, all->wake), batches);
    if (wall) TRY(wall->kind->find_sheet(wall, &at_wall, &of_part[WALL]));
    *cells = of_part[SURFACES] ? &all->cells : of_part[WALL];
    return of_part[SURFACES] ? join_cells(all, of_part) : OK;
}

void boundaries_place_sheet(const Boundaries *all, const BoundaryStep *step, Particles *sheet) {
    int64_t count = 0;
    for (; all->parts[SURFACES] && count < sheet->count && sheet->x2[count] <= APART; count++)
        sheet->x2[count] = min(sheet->x2[count] - APART, -1e-16);
    const Range runs[PART_COUNT] = {{0, count}, {count, sheet->count - count}};
    for (int p = 0; p < PART_COUNT; p++)
        if (runs[p].count > 0)
            all->parts[p]->kind->place_sheet(all->parts[p], step, sheet, runs[p]);
}

Status boundaries_find_theta(Boundaries *all, const BoundaryStep *step) {
    for (int p = 0; p < PART_COUNT; p++)
        if (all->parts[p]) TRY(all->parts[p]->kind->find_theta(all->parts[p], step));
    if (!keeps_account(all) || step->step == 0) return OK;
    for (int64_t c = 0; c < all->cells.count; c++)
        all->circulation += all->cells.amount[c];
    wake_restore_circulation(all->wake,
                             all->circulation -
                                 fluid_circulation(all->induction.comm, false, step->vorticity));
    return OK;
}

Status boundaries_slip(Boundaries *all, const BoundaryStep *step, double *slip) {
    Boundary *surfaces = all->parts[SURFACES], *wall = all->parts[WALL];
    double integrals[2] = {0};
    Batch batches[MAX_BATCHES], bound;
    BoundaryStep at_wall = *step;
    if (surfaces) {
        TRY(surfaces->kind->add_slip(surfaces, step, integrals));
        TRY(boundaries_bound_sheets(all, step->time, &bound));
        if (step->time == 0) bound.count = 0; // it would count twice
        at_wall = step_with(step, bound, batches);
        at_wall = step_with(&at_wall, wake_sources(all->induction.comm, all->wake), batches);
    }
    if (wall) TRY(wall->kind->add_slip(wall, &at_wall, integrals));
    *slip = integrals[1] > 0 ? sqrt(integrals[0] / integrals[1]) : 0;
    return comm_check_error(all->induction.comm);
}
