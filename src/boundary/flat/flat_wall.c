#include "boundary/flat/flat_wall.h"

#include "boundary/diffusion.h"
#include "boundary/flat/closures.h"
#include "boundary/flat/panel_layout.h"
#include "boundary/flat/sliding.h"

enum { STEPS_BETWEEN_LAYOUTS = 8 };

typedef struct {
    Boundary boundary;
    WallVelocity velocity;
    const Closure *closure;
    ClosureContext context;
    Sheet sheet;             // the latest,
    Panels panels;           // the panels that it lies on,
    Cells cells;             // and its cells,
    int64_t room;            // of which every rank has room for so many
    SlipWorkspace measuring; // apart from the closure's, whose transforms have other lengths
    Buffer measured;
} FlatWall;

static Status wall_points(Boundary *boundary, double time, Batch *points) {
    (void)time;
    return wall_velocity_probes(&((FlatWall *)boundary)->velocity, boundary->state->panels, points);
}

static Status wall_correct(Boundary *boundary, double time, Batches targets) {
    return wall_velocity_correct(&((FlatWall *)boundary)->velocity, boundary->state->panels, time,
                                 targets);
}

HOT_LOOP static double highest_of(Moves moves) {
    double highest = -INFINITY;
#pragma omp simd reduction(max : highest)
    for (int i = 0; i < moves.count; i++) {
        const double x2 = max(moves.from2[i], moves.to2[i]);
        highest = x2 > highest ? x2 : highest;
    }
    return highest;
}

static bool wall_survival(Boundary *boundary, Moves moves, double nu_dt, double *chances) {
    const double clear = clear_distance(nu_dt);
    if (-highest_of(moves) >= clear) return false;
    ((FlatWall *)boundary)->context.comm->load_weight += 100. * moves.count;
    for (int i = 0; i < moves.count; i++) {
        chances[i] = survival(-moves.from2[i], -moves.to2[i], nu_dt);
        moves.ends_beside[i] |= -moves.to2[i] < clear;
    }
    return true;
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
    return panels_under(wall->context.comm, step->vorticity, layer_depth, setup->panel_width,
                        setup->open_panels, panels);
}

// Replaces values on the panels `from` by values on `to`. What these leave out goes beyond them.
static void carry_over(Panels from, Panels to, double **values, Error *error) {
    double *carried = allocate(error, to.count + 1, sizeof *carried), left = 0;
    if (!carried) return;
    for (int64_t p = 0; *values && p <= from.count; p++)
        left += (*values)[p] * from.width;
    for (int64_t p = 0; *values && p < to.count; p++) {
        carried[p] = panels_value(from, *values, 0, panel_centre(to, p));
        left -= carried[p] * to.width;
    }
    if (to.count > 0) carried[to.count] = left / to.width;
    free(*values);
    *values = carried;
}

static Status wall_lay_panels(Boundary *boundary, const BoundaryStep *step) {
    const FlatWall *wall = (FlatWall *)boundary;
    BoundaryState *state = boundary->state;
    Comm *comm = wall->context.comm;
    const bool is_due = panels_follow_vorticity(wall) && step->step % STEPS_BETWEEN_LAYOUTS == 0;
    if (state->panels.count > 0 && !is_due) return OK;
    const Panels last = state->panels;
    TRY(choose_panels(wall, step, &state->panels));
    carry_over(last, state->panels, &state->theta, &comm->error);
    carry_over(last, state->panels, &state->theta_mean, &comm->error);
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

// The tail beyond the panels is thin, so that it diffuses alike wherever it lies. Half of it goes
// to each side, over a quarter of the panels' length, where it acts on the flow about as the true
// tail does.
static void lay_sheet_cells(FlatWall *wall, Panels panels, double per_theta) {
    const double *means = wall->sheet.mean,
                 tail = means[panels.count] * per_theta * panels.width / 2;
    const double length = panels.width * (double)panels.count, end = panels.start + length;
    Cells *cells = &wall->cells;
    cells->count = 0;
    if (tail != 0) append_cell(cells, (Span){panels.start - length / 4, panels.start}, tail);
    for (int64_t p = 0; p < panels.count; p++) {
        const Span part = panel_sticking_part(&wall->context.flow->domain, panels, p);
        append_cell(cells, part, means[p] * per_theta * (part.high - part.low));
    }
    if (tail != 0) append_cell(cells, (Span){end, end + length / 4}, tail);
    wall->panels = panels;
}

static Status wall_find_sheet(Boundary *boundary, const BoundaryStep *step, const Cells **cells) {
    const BoundaryState *state = boundary->state;
    FlatWall *wall = (FlatWall *)boundary;
    Comm *comm = wall->context.comm;
    *cells = NULL;
    if (!emits(wall, step)) return OK;
    sheet_begin(&wall->sheet, step, state, &comm->error);
    if (state->panels.count + 2 > wall->room) {
        wall->cells.count = 0;
        cells_extend(&wall->cells, state->panels.count + 2, &comm->error);
        TRY(comm_check_error(comm));
        wall->room = wall->cells.count;
    }
    TRY(wall->closure->sheet(&wall->context, step, state, wall->sheet.mean));
    sheet_complete(&wall->sheet, state);
    lay_sheet_cells(wall, state->panels, sheet_per_theta(wall->context.flow->nu * step->dt));
    *cells = &wall->cells;
    return OK;
}

static void wall_place_sheet(const Boundary *boundary, const BoundaryStep *step, Particles *sheet,
                             Range run) {
    const FlatWall *wall = (const FlatWall *)boundary;
    const Panels panels = wall->panels;
    const double unit = 2 * sqrt(wall->context.flow->nu * step->dt);
    for (int64_t i = run.first; i < run.first + run.count; i++) {
        const double place = (sheet->x1[i] - panels.start) / panels.width;
        const int64_t panel =
            place >= 0 && place < (double)panels.count ? (int64_t)place : panels.count;
        sheet->x2[i] = -unit * wall->sheet.stretch[panel] * sheet_depth(-sheet->x2[i]);
    }
    comm_log_work(wall->context.comm, 120 * (double)run.count);
}

static Status wall_find_theta(Boundary *boundary, const BoundaryStep *step) {
    BoundaryState *state = boundary->state;
    FlatWall *wall = (FlatWall *)boundary;
    if (emits(wall, step)) sheet_remember(&wall->sheet, state);
    return wall->closure->theta(&wall->context, step, &wall->sheet, state);
}

// On an open wall it looks as far again beyond the panels, where nothing holds the fluid back.
static Status wall_add_slip(Boundary *boundary, const BoundaryStep *step, double integrals[2]) {
    FlatWall *wall = (FlatWall *)boundary;
    Comm *comm = wall->context.comm;
    const Flow *flow = wall->context.flow;
    Panels panels = boundary->state->panels;
    if (domain_has_endless_wall(&flow->domain)) {
        panels.start -= panels.width * (double)panels.count / 2;
        panels.width *= 2;
    }
    double *values = buffer_reserve(&comm->error, &wall->measured, panels.count, sizeof *values);
    TRY(comm_check_error(comm));
    TRY(slip_find(comm, &wall->measuring, panels, flow->domain.period, step->vorticity, values));
    for (int64_t p = 0; p < panels.count; p++) {
        const double length = panel_sticking_share(&flow->domain, panels, p) * panels.width;
        const double speed = wall_speed(flow, panel_centre(panels, p), step->time, &(Error){0});
        integrals[0] += length * square(values[p] + creal(step->stream) - speed);
        integrals[1] += length;
    }
    return OK;
}

double flat_wall_drag(const Flow *flow, const BoundaryState *state) {
    double drag = 0;
    for (int64_t p = 0; state->theta && p <= state->panels.count; p++)
        drag += flow->nu * state->theta[p] * state->panels.width;
    return drag;
}

static void wall_destroy(Boundary *boundary) {
    FlatWall *wall = (FlatWall *)boundary;
    closure_context_release(&wall->context);
    wall_velocity_release(&wall->velocity);
    sheet_release(&wall->sheet);
    cells_release(&wall->cells);
    slip_release(&wall->measuring);
    buffer_release(&wall->measured);
    free(wall);
}

static const BoundaryKind FLAT_WALL = {.points = wall_points,
                                       .correct = wall_correct,
                                       .survival = wall_survival,
                                       .lay_panels = wall_lay_panels,
                                       .find_sheet = wall_find_sheet,
                                       .place_sheet = wall_place_sheet,
                                       .find_theta = wall_find_theta,
                                       .add_slip = wall_add_slip,
                                       .destroy = wall_destroy};

Bounds flat_wall_kept_region(const Flow *flow, double wake) {
    const Domain *domain = &flow->domain;
    if (!domain_has_plate(domain) || domain->period > 0) return EVERYWHERE;
    return (Bounds){min(domain->plate[0] - wake, flow->box.low1),
                    max(domain->plate[1] + wake, flow->box.high1), -INFINITY, INFINITY};
}

Boundary *flat_wall_create(const Flow *flow, BoundarySetup setup, Induction *induction,
                           BoundaryState *state) {
    Comm *comm = induction->comm;
    FlatWall *wall = allocate(&comm->error, 1, sizeof *wall);
    if (!wall) return NULL;
    *wall =
        (FlatWall){.velocity = {.comm = comm, .flow = flow, .kernel = setup.kernel},
                   .closure = &CLOSURES[setup.closure],
                   .context = {.comm = comm, .flow = flow, .setup = setup, .induction = induction},
                   .cells.is_row = true};
    wall->boundary = (Boundary){&FLAT_WALL, state, wall_velocity_needs_probes(&wall->velocity)};
    return &wall->boundary;
}
