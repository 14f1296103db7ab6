#include "boundary/flat/flat_wall.h"

#include "base/cost_model.h"
#include "boundary/diffusion.h"
#include "boundary/flat/closures.h"
#include "boundary/flat/panel_layout.h"
#include "boundary/flat/wall_velocity.h"

enum { STEPS_BETWEEN_LAYOUTS = 8 };

// The sheet beyond the panels of an endless wall lies on this fraction of their length, at each
// end.
static const double TAIL_LENGTH = 0.25;

typedef struct {
    Condition condition;
    WallState *state; // borrowed
    WallVelocity velocity;
    const Closure *closure;
    ClosureContext context;
    Sheet sheet;           // the latest sheet
    Panels panels;         // the panels that it lies on
    Cells cells;           // the cells from which it is seeded
    int64_t cell_capacity; // the number of cells that every rank has allocated
    SlipWorkspace
        slip_workspace; // for measuring the slip; the closure's transforms have other lengths
    Buffer slip_values;
} FlatWall;

static Status wall_points(Condition *condition, double time, BatchList *points) {
    (void)time;
    FlatWall *wall = (FlatWall *)condition;
    if (!wall_velocity_needs_probes(&wall->velocity)) return OK;
    Batch probes;
    TRY(wall_velocity_probes(&wall->velocity, wall->state->panels, &probes));
    batch_list_add(points, probes, &wall->context.comm->error);
    return OK;
}

static Status wall_correct(Condition *condition, double time, Batches targets) {
    FlatWall *wall = (FlatWall *)condition;
    return wall_velocity_correct(&wall->velocity, wall->state->panels, time, targets);
}

static void wall_absorb(Condition *condition, Moves moves, const Contact *contacts, int count,
                        double nu_dt, double *chances) {
    (void)condition, (void)moves;
    for (const Contact *contact = contacts; contact < contacts + count; contact++)
        chances[contact->move] *= survival_probability(contact->from, contact->to, nu_dt);
}

static bool panels_follow_vorticity(const FlatWall *wall) {
    return wall->closure->cancels_slip && domain_has_endless_wall(&wall->context.flow->domain);
}

static Status choose_panels(const FlatWall *wall, const BoundaryStep *step, Panels *panels) {
    const Flow *flow = wall->context.flow;
    const BoundarySetup *setup = &wall->context.setup;
    if (!panels_follow_vorticity(wall)) {
        *panels = panels_fixed(flow, setup->columns, setup->panel_width);
        return OK;
    }
    const double layer_depth = 8 * sqrt(flow->nu * step->time) + setup->kernel.blob;
    return panels_under_vorticity(wall->context.comm, batches_in(&step->particles), layer_depth,
                                  setup->panel_width, setup->open_panels, panels);
}

// Interpolates values from the panels `from` onto the panels `to`, in place. The integral is
// conserved: the remainder goes to the extra value for the wall beyond the panels.
static void remap_values(Panels from, Panels to, double **values, Error *error) {
    double *remapped = allocate(error, to.count + 1, sizeof *remapped), remainder = 0;
    if (!remapped) return;
    for (int64_t p = 0; *values && p <= from.count; p++)
        remainder += (*values)[p] * from.width;
    for (int64_t p = 0; *values && p < to.count; p++) {
        remapped[p] = panels_value(from, *values, 0, panel_centre(to, p));
        remainder -= remapped[p] * to.width;
    }
    if (to.count > 0) remapped[to.count] = remainder / to.width;
    free(*values);
    *values = remapped;
}

static Status wall_lay_panels(Condition *condition, const BoundaryStep *step) {
    const FlatWall *wall = (FlatWall *)condition;
    WallState *state = wall->state;
    Comm *comm = wall->context.comm;
    const bool needs_layout =
        panels_follow_vorticity(wall) && step->step % STEPS_BETWEEN_LAYOUTS == 0;
    if (state->panels.count > 0 && !needs_layout) return OK;
    const Panels previous = state->panels;
    TRY(choose_panels(wall, step, &state->panels));
    remap_values(previous, state->panels, &state->theta, &comm->error);
    remap_values(previous, state->panels, &state->theta_mean, &comm->error);
    return comm_check_error(comm);
}

// A prescribed θ needs time to add vorticity. A slip is cancelled from the very start.
static bool emits(const FlatWall *wall, const BoundaryStep *step) {
    if (wall->closure->cancels_slip) return true;
    return wall->closure->sheet && wall->context.setup.emits_theta && step->step > 0;
}

static void append_cell(Cells *cells, Span part, double amount) {
    const double length = part.high - part.low;
    cells->cell[cells->count] = (Cell){(part.low + part.high) / 2, -0.5, (float)length, 1, length};
    cells->amount[cells->count++] = amount;
}

// Builds a cell for each panel, and two for the tail beyond the panels. The tail is thin, so it
// diffuses alike wherever it lies. Half of it goes to each side, over a quarter of the panels'
// length, where it acts on the flow about as the true tail does.
static void lay_sheet_cells(FlatWall *wall, Panels panels, double per_theta) {
    const double *means = wall->sheet.mean,
                 tail = means[panels.count] * per_theta * panels.width / 2;
    const double length = panels.width * (double)panels.count, end = panels.start + length;
    Cells *cells = &wall->cells;
    cells->count = 0;
    if (tail != 0)
        append_cell(cells, (Span){panels.start - TAIL_LENGTH * length, panels.start}, tail);
    for (int64_t p = 0; p < panels.count; p++) {
        const Span part = panel_sticking_part(&wall->context.flow->domain, panels, p);
        append_cell(cells, part, means[p] * per_theta * (part.high - part.low));
    }
    if (tail != 0) append_cell(cells, (Span){end, end + TAIL_LENGTH * length}, tail);
    wall->panels = panels;
}

// Returns the step with the far-wake vortices among its sources, since they add to the wall's slip.
static BoundaryStep with_far_wake(const FlatWall *wall, const BoundaryStep *step) {
    Comm *comm = wall->context.comm;
    BoundaryStep with_wake = *step;
    batch_list_add(&with_wake.particles, wake_sources(comm, &wall->context.induction->wake),
                   &comm->error);
    return with_wake;
}

// Beyond the end of the bodies' wake the fluid slips on an endless wall. A sheet emitted there
// would become far-wake vortices, which are never absorbed, and whose own slip would call for
// another.
static void limit_sheet_to_wake(FlatWall *wall) {
    const WakeZone zone = wall->context.induction->zone;
    const Panels panels = wall->state->panels;
    if (zone.length == 0 || !panels_follow_vorticity(wall)) return;
    for (int64_t p = 0; p < panels.count; p++)
        if (wake_distance(zone, panel_centre(panels, p), 0) > zone.length) wall->sheet.mean[p] = 0;
    const double length = panels.width * (double)panels.count, margin = TAIL_LENGTH * length;
    if (max(wake_distance(zone, panels.start - margin, 0),
            wake_distance(zone, panels.start + length + margin, 0)) > zone.length)
        wall->sheet.mean[panels.count] = 0;
}

static Status wall_find_sheet(Condition *condition, BoundaryStep *step, const Cells **cells) {
    FlatWall *wall = (FlatWall *)condition;
    const WallState *state = wall->state;
    Comm *comm = wall->context.comm;
    *cells = NULL;
    if (!emits(wall, step)) return OK;
    sheet_begin(&wall->sheet, step, state, &comm->error);
    if (state->panels.count + 2 > wall->cell_capacity) {
        wall->cells.count = 0;
        cells_extend(&wall->cells, state->panels.count + 2, &comm->error);
        TRY(comm_check_error(comm));
        wall->cell_capacity = wall->cells.count;
    }
    const BoundaryStep with_wake = with_far_wake(wall, step);
    TRY(wall->closure->sheet(&wall->context, &with_wake, state, wall->sheet.mean));
    limit_sheet_to_wake(wall);
    sheet_complete(&wall->sheet, state);
    lay_sheet_cells(wall, state->panels, sheet_per_theta(wall->context.flow->nu * step->dt));
    *cells = &wall->cells;
    return OK;
}

static void wall_place_sheet(const Condition *condition, const BoundaryStep *step, Particles *sheet,
                             Range range) {
    const FlatWall *wall = (const FlatWall *)condition;
    const Panels panels = wall->panels;
    const double depth_scale = 2 * sqrt(wall->context.flow->nu * step->dt);
    for (int64_t i = range.first; i < range.first + range.count; i++) {
        const double position = (sheet->x1[i] - panels.start) / panels.width;
        const int64_t panel =
            position >= 0 && position < (double)panels.count ? (int64_t)position : panels.count;
        sheet->x2[i] = -depth_scale * wall->sheet.stretch[panel] * sheet_depth(-sheet->x2[i]);
    }
    comm_log_work(wall->context.comm, WORK_WALL_EMIT_PER_PARTICLE * (double)range.count);
}

static Status wall_find_theta(Condition *condition, const BoundaryStep *step,
                              const Cells *emitted) {
    (void)emitted;
    FlatWall *wall = (FlatWall *)condition;
    WallState *state = wall->state;
    if (emits(wall, step)) sheet_record(&wall->sheet, state);
    return wall->closure->theta(&wall->context, step, &wall->sheet, state);
}

// On an unbounded wall the slip is measured over twice the panels' length, to include the part
// where nothing cancels it.
static Status wall_add_slip(Condition *condition, BoundaryStep *step, double integrals[2]) {
    FlatWall *wall = (FlatWall *)condition;
    Comm *comm = wall->context.comm;
    const Flow *flow = wall->context.flow;
    Panels panels = wall->state->panels;
    if (domain_has_endless_wall(&flow->domain)) {
        panels.start -= panels.width * (double)panels.count / 2;
        panels.width *= 2;
    }
    double *values = buffer_reserve(&comm->error, &wall->slip_values, panels.count, sizeof *values);
    TRY(comm_check_error(comm));
    const BoundaryStep with_wake = with_far_wake(wall, step);
    TRY(slip_find(comm, &wall->slip_workspace, panels, flow->domain.period,
                  batches_in(&with_wake.particles), values));
    for (int64_t p = 0; p < panels.count; p++) {
        const double length = panel_sticking_share(&flow->domain, panels, p) * panels.width;
        const double speed = wall_speed(flow, panel_centre(panels, p), step->time, &(Error){0});
        integrals[0] += length * square(values[p] + creal(step->stream) - speed);
        integrals[1] += length;
    }
    return OK;
}

double flat_wall_drag(const Flow *flow, const WallState *state) {
    double drag = 0;
    for (int64_t p = 0; state->theta && p <= state->panels.count; p++)
        drag += flow->nu * state->theta[p] * state->panels.width;
    return drag;
}

static Status wall_serialize(Condition *condition, Archive *archive) {
    WallState *state = ((FlatWall *)condition)->state;
    archive_real(archive, "counters/wall_start", &state->panels.start);
    archive_real(archive, "counters/wall_width", &state->panels.width);
    archive_real(archive, "counters/emission_start", &state->emission.low);
    archive_real(archive, "counters/emission_end", &state->emission.high);
    archive_integer(archive, "counters/wall_panels", &state->panels.count);
    return wall_state_serialize_theta(state, archive);
}

static void wall_destroy(Condition *condition) {
    FlatWall *wall = (FlatWall *)condition;
    closure_context_release(&wall->context);
    wall_velocity_release(&wall->velocity);
    sheet_release(&wall->sheet);
    cells_release(&wall->cells);
    slip_release(&wall->slip_workspace);
    buffer_release(&wall->slip_values);
    free(wall);
}

static const ConditionOps FLAT_WALL = {.points = wall_points,
                                       .correct = wall_correct,
                                       .absorb = wall_absorb,
                                       .lay_panels = wall_lay_panels,
                                       .find_sheet = wall_find_sheet,
                                       .place_sheet = wall_place_sheet,
                                       .update = wall_find_theta,
                                       .add_slip = wall_add_slip,
                                       .serialize = wall_serialize,
                                       .destroy = wall_destroy};

Condition *flat_wall_create(const Flow *flow, BoundarySetup setup, Induction *induction,
                            WallState *state) {
    Comm *comm = induction->comm;
    FlatWall *wall = allocate(&comm->error, 1, sizeof *wall);
    if (!wall) return NULL;
    *wall =
        (FlatWall){.condition = {&FLAT_WALL},
                   .state = state,
                   .velocity = {.comm = comm, .flow = flow, .kernel = setup.kernel},
                   .closure = &CLOSURES[setup.closure],
                   .context = {.comm = comm, .flow = flow, .setup = setup, .induction = induction},
                   .cells.is_row = true};
    return &wall->condition;
}
