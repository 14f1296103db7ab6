// A surface that moves along itself carries a bound vortex sheet whose strength is its speed. Each
// step solves for the total sheet strength that cancels the slip, and emits the total less the
// bound part.
#include "boundary/surfaces/no_slip_surfaces.h"

#include <string.h>

#include "base/cost_model.h"
#include "boundary/depth_dipoles.h"
#include "boundary/diffusion.h"
#include "boundary/sheet.h"
#include "boundary/surfaces/absorption.h"
#include "boundary/surfaces/corner_forces.h"
#include "boundary/surfaces/loads.h"
#include "boundary/surfaces/panel_operator.h"
#include "boundary/surfaces/panel_sum.h"
#include "boundary/surfaces/sheet_placement.h"
#include "boundary/surfaces/surface_speeds.h"
#include "flow/checked_evaluation.h"
#include "velocity/images.h"

typedef struct {
    Condition condition;
    WallState *state; // borrowed
    Comm *comm;
    const Flow *flow;
    const Surfaces *surfaces;
    int64_t count; // the number of panels
    BoundarySetup setup;
    Induction *induction;
    PanelOperator panel_operator;
    PanelSum sum;
    SurfaceSpeeds speeds;
    Absorption absorbed;

    // These arrays have a value for each panel.
    double *bound;              // the bound sheet's strength in the latest sum
    double *target_circulation; // the total sheet's circulation if the pressure were uniform

    // These have a value for each panel and then one for each surface, as the panel operator needs.
    double *total_strength;    // the strength of the latest sheet, bound part included
    double *method_correction; // the part of it that is due to a change in the sum's method

    SumMethod method; // the method of the sum that found the latest sheet
    EmissionRays rays;
    Particles dipoles;
    Sheet sheet;
    Cells cells;
} NoSlipSurfaces;

// Returns whether the bound sheets are sources in the velocity sum.
static bool has_bound_sheets(const NoSlipSurfaces *self, double time) {
    return surfaces_slide(self->flow) || time == 0;
}

// At t = 0 the emitted sheet has no thickness yet, so it counts as bound too.
double bound_sheet(const Flow *flow, const WallState *state, int64_t panel, double time) {
    return state->history[panel].speed +
           (time == 0 ? sheet_per_theta(flow->nu * state->emission.high) * state->theta_mean[panel]
                      : 0);
}

// At t = 0 the bound sheets take the place of the first sheet's particles.
static Status load_bound_sheets(NoSlipSurfaces *self, double time) {
    TRY(surface_speeds_update(self->comm, self->flow, time, &self->speeds));
    for (int64_t p = 0; p < self->count; p++)
        self->bound[p] =
            time == 0 ? bound_sheet(self->flow, self->state, p, 0) : self->speeds.of_panel[p];
    panel_sum_load(&self->sum, self->bound);
    return OK;
}

Status no_slip_surfaces_bound_sheets(Condition *condition, double time, Batch *sheets) {
    NoSlipSurfaces *self = (NoSlipSurfaces *)condition;
    TRY(load_bound_sheets(self, time));
    *sheets = has_bound_sheets(self, time) ? as_sources(&self->sum.points) : (Batch){0};
    return OK;
}

static Status add_points(Condition *condition, double time, BatchList *points) {
    NoSlipSurfaces *self = (NoSlipSurfaces *)condition;
    TRY(load_bound_sheets(self, time));
    batch_list_add(points, (has_bound_sheets(self, time) ? as_both : as_targets)(&self->sum.points),
                   &self->comm->error);
    return OK;
}

static Status correct(Condition *condition, double time, Batches targets) {
    NoSlipSurfaces *self = (NoSlipSurfaces *)condition;
    return panel_sum_correct(&self->sum, self->bound, has_bound_sheets(self, time), targets);
}

static void begin_moves(Condition *condition, double circulation_bound) {
    NoSlipSurfaces *self = (NoSlipSurfaces *)condition;
    absorption_begin(&self->absorbed, self->surfaces, circulation_bound);
    // Save the spurious flux of the step's first sum now, since a second stage would overwrite it.
    for (int64_t p = 0; p < self->count; p++)
        self->state->history[p].transport_error = self->sum.spurious_flux[p];
}

static void absorb(Condition *condition, Moves moving, const Contact *contacts, int count,
                   double nu_dt, double *chances) {
    NoSlipSurfaces *self = (NoSlipSurfaces *)condition;
    const double half_step = self->setup.is_second_order ? nu_dt / self->flow->nu / 2 : 0;
    for (const Contact *contact = contacts; contact < contacts + count; contact++)
        chances[contact->move] *=
            absorption_add(&self->absorbed, self->surfaces, moving, contact, nu_dt, half_step);
}

// Applies Kelvin's theorem. The pressure is single-valued, so the circulation of a surface's total
// sheet is the sum of what was bound to it, what it has absorbed, and the impulse of the force
// along it. At the start it is the circulation of the initial velocity. If only the initial
// vorticity is given, that is undetermined, and a channel's two walls take equal parts of the slip.
static void find_target_circulation(NoSlipSurfaces *self, const BoundaryStep *step) {
    const Flow *flow = self->flow;
    Error *error = &self->comm->error;
    const bool splits_slip =
        step->step == 0 && flow->domain.channel > 0 && !vector_exists(flow->omega0.vector);
    const double second_wall_slip =
        splits_slip ? -fluid_circulation(self->comm, true, batches_in(&step->particles)) /
                          (2 * flow->domain.period)
                    : 0;
    absorption_collect(&self->absorbed, self->surfaces, self->comm);
    for (int64_t p = 0; p < self->count; p++) {
        const Segment *panel = &self->surfaces->panels.segment[p];
        double sheet = self->state->history[p].speed;
        if (step->step == 0)
            sheet =
                mean_tangential(panel, flow->omega0.vector, 0, error) +
                (self->surfaces->surface[panel->loop].role == SURFACE_SECOND_WALL ? second_wall_slip
                                                                                  : 0);
        else if (vector_exists(flow->source.vector))
            sheet +=
                step->dt / 2 *
                (mean_tangential(panel, flow->source.vector, max(step->time - step->dt, 0), error) +
                 mean_tangential(panel, flow->source.vector, step->time, error));
        self->target_circulation[p] = sheet * panel->length + self->absorbed.circulation[p];
    }
}

// On entry `total_strength` holds the blobs' velocity along each panel. Replaces it by the sheet
// that cancels the slip and gives each surface its target circulation.
static Status solve_sheets(NoSlipSurfaces *self, Batches vorticity) {
    TRY(panel_sum_near_field(&self->sum, vorticity, self->total_strength));
    for (int s = 0; s < self->surfaces->count; s++)
        self->total_strength[self->count + s] = 0;
    for (int64_t p = 0; p < self->count; p++) {
        self->total_strength[p] = -self->total_strength[p];
        self->total_strength[self->count + self->surfaces->panels.segment[p].loop] +=
            self->target_circulation[p];
    }
    panel_operator_solve(self->comm, &self->panel_operator, self->total_strength);
    return OK;
}

// The pressure is proportional to the sheet's strength divided by dt. When the sum changes its
// method, the small jump in its error would therefore show as a large force. Such a step is summed
// by both methods, so that the jump can be left out of the pressure.
static Status find_method_correction(NoSlipSurfaces *self, const BoundaryStep *step) {
    const SumMethod previous = self->state->method;
    self->method = step->step > 0 ? velocity_method(self->induction->velocity) : (SumMethod){0};
    memset(self->method_correction, 0,
           (size_t)(self->count + self->surfaces->count) * sizeof *self->method_correction);
    if (previous.evaluator == EVALUATOR_AUTO || (previous.evaluator == self->method.evaluator &&
                                                 previous.refinement == self->method.refinement))
        return OK;
    TRY(panel_sum_blobs(&self->sum, self->induction, step, previous, self->method_correction));
    for (int64_t p = 0; p < self->count; p++)
        self->method_correction[p] -= self->total_strength[p];
    panel_operator_solve(self->comm, &self->panel_operator, self->method_correction);
    return OK;
}

static Status find_sheet(Condition *condition, BoundaryStep *step, const Cells **cells) {
    NoSlipSurfaces *self = (NoSlipSurfaces *)condition;
    const double nu_dt = self->flow->nu * step->dt;
    sheet_begin(&self->sheet, step, self->state, &self->comm->error);
    emission_rays_update(&self->rays, nu_dt);
    depth_dipoles_on_surfaces(&self->rays, self->state->theta, self->sum.local, nu_dt,
                              &self->dipoles, &self->comm->error);
    find_target_circulation(self, step);
    TRY(surface_speeds_update(self->comm, self->flow, step->time, &self->speeds));
    BoundaryStep with_depth = *step;
    batch_list_add(&with_depth.particles, as_sources(&self->dipoles), &self->comm->error);
    TRY(panel_sum_blobs(&self->sum, self->induction, &with_depth, (SumMethod){0},
                        self->total_strength));
    TRY(find_method_correction(self, &with_depth));
    TRY(solve_sheets(self, batches_in(&with_depth.particles)));
    for (int64_t p = 0; p < self->count; p++) {
        const double emitted = self->total_strength[p] - self->speeds.of_panel[p];
        self->sheet.mean[p] =
            emitted / (sheet_per_theta(nu_dt) * curved_sheet_factor(&self->rays, p, nu_dt));
        self->cells.amount[p] = emitted * self->surfaces->panels.segment[p].length;
    }
    self->sheet.mean[self->count] = 0;
    sheet_complete(&self->sheet, self->state);
    *cells = &self->cells;
    panel_sum_load(&self->sum, self->total_strength);
    batch_list_add(&step->particles, as_sources(&self->sum.points), &self->comm->error);
    return OK;
}

static void place_sheet(const Condition *condition, const BoundaryStep *step, Particles *sheet,
                        Range range) {
    const NoSlipSurfaces *self = (const NoSlipSurfaces *)condition;
    place_sheet_on_panels(&self->rays, &self->sheet, self->speeds.of_panel,
                          self->flow->nu * step->dt, sheet, range);
    comm_log_work(self->comm, WORK_SURFACE_EMIT_PER_PARTICLE * (double)range.count);
}

// The initial sheet is a jump in velocity, so at the start θ is the initial vorticity on the
// surface.
static void update_theta(const NoSlipSurfaces *self, const BoundaryStep *step) {
    for (int64_t p = 0; p < self->count && !self->sheet.is_short_step; p++) {
        const Segment *panel = &self->surfaces->panels.segment[p];
        const Complex beside = segment_middle(panel) + 0.02 * panel->length * segment_normal(panel);
        self->state->theta[p] =
            step->step > 0 ? self->sheet.at_end[p]
                           : vorticity_at(&self->flow->omega0, creal(beside), cimag(beside),
                                          1e-4 * panel->length, 0, &self->comm->error);
    }
}

static void add_impulses(const NoSlipSurfaces *self, int64_t p, double dt) {
    const Segment *panel = &self->surfaces->panels.segment[p];
    PanelHistory *history = &self->state->history[p];
    history->rise.deferred +=
        self->target_circulation[p] -
        (self->total_strength[p] - self->method_correction[p]) * panel->length;
    if (!self->surfaces->shape[p].is_near_corner) return;
    const Complex emitted =
        emitted_moment(&self->rays, &self->sheet, p, self->cells.amount[p], self->flow->nu * dt,
                       self->setup.is_multistep ? history->speed * dt / 2 : 0);
    const Complex impulse = left_of(emitted - self->absorbed.moment[p]);
    history->corner_shear.deferred += dot(impulse, panel->tangent);
    history->corner_pressure.deferred -= dot(impulse, segment_normal(panel));
}

// The impulse of a step that was much shortened is deferred to the next one, and meanwhile the
// pressure stays as the previous step left it.
static void update_pressure(const NoSlipSurfaces *self, const BoundaryStep *step) {
    WallState *state = self->state;
    const bool defers = self->sheet.is_shortened;
    const double elapsed = state->deferred_time + step->dt;
    state->deferred_time = defers ? elapsed : 0;
    for (int64_t p = 0; p < self->count; p++)
        add_impulses(self, p, step->dt);
    if (!defers)
        update_load_means(state, elapsed, max(elapsed, self->setup.dt / 8), step->step == 1);
    if (self->setup.is_second_order)
        add_extrapolation_error(self->flow, state,
                                defers ? state->emission.high - state->emission.low : step->dt,
                                self->setup.kernel.blob / 2, self->target_circulation);
}

static Status update(Condition *condition, const BoundaryStep *step, const Cells *emitted) {
    (void)emitted;
    const NoSlipSurfaces *self = (NoSlipSurfaces *)condition;
    for (int64_t p = 0; p < self->count; p++)
        self->state->history[p].speed = self->speeds.of_panel[p];
    update_theta(self, step);
    if (step->step > 0) update_pressure(self, step);
    sheet_record(&self->sheet, self->state);
    self->state->method = self->method;
    return OK;
}

static Status add_slip(Condition *condition, BoundaryStep *step, double integrals[2]) {
    NoSlipSurfaces *self = (NoSlipSurfaces *)condition;
    const PanelHistory *history = self->state->history;
    for (int64_t p = 0; p < self->count; p++)
        self->target_circulation[p] = history[p].speed * self->surfaces->panels.segment[p].length;
    TRY(panel_sum_blobs(&self->sum, self->induction, step, (SumMethod){0}, self->total_strength));
    TRY(solve_sheets(self, batches_in(&step->particles)));
    for (int64_t p = 0; p < self->count; p++) {
        integrals[0] += square(self->total_strength[p] - history[p].speed) *
                        self->surfaces->panels.segment[p].length;
        integrals[1] += self->surfaces->panels.segment[p].length;
    }
    // At t = 0 the step's particles include the first sheet, which must not count twice.
    Batch bound = {0};
    if (step->time > 0) TRY(no_slip_surfaces_bound_sheets(condition, step->time, &bound));
    batch_list_add(&step->particles, bound, &self->comm->error);
    return OK;
}

static Status follow_geometry(Condition *condition) {
    NoSlipSurfaces *self = (NoSlipSurfaces *)condition;
    self->sum.surfaces = self->surfaces = self->flow->surfaces;
    self->rays = (EmissionRays){self->surfaces, 0, self->rays.of_panel};
    self->speeds.time = NAN;
    panel_sum_prepare(&self->sum);
    return panel_operator_update(self->comm, self->surfaces, &self->setup.kernel,
                                 &self->panel_operator);
}

static Status serialize(Condition *condition, Archive *archive) {
    const NoSlipSurfaces *self = (NoSlipSurfaces *)condition;
    WallState *state = self->state;
    archive_real(archive, "counters/surface_emission_start", &state->emission.low);
    archive_real(archive, "counters/surface_emission_end", &state->emission.high);
    archive_integer(archive, "counters/slip_evaluator", &state->method.evaluator);
    archive_integer(archive, "counters/slip_refinement", &state->method.refinement);

    const size_t mark = archive_enter(archive, "surfaces");
    const Striding by_panel = {1, sizeof(PanelHistory) / sizeof(double)};
    archive_strided(archive, "speed", &state->history->speed, self->count, by_panel);
    archive_strided(archive, "rise_mean", &state->history->rise.mean[0], self->count, by_panel);
    archive_strided(archive, "rise_double_mean", &state->history->rise.mean[1], self->count,
                    by_panel);
    archive_strided(archive, "excess", &state->history->transport_error, self->count, by_panel);
    archive_strided(archive, "deferred_impulse", &state->history->rise.deferred, self->count,
                    by_panel);
    const Striding whole_rates = {sizeof(SmoothedRate) / sizeof(double), by_panel.stride};
    archive_strided(archive, "corner_shear", state->history->corner_shear.mean, self->count,
                    whole_rates);
    archive_strided(archive, "corner_pressure", state->history->corner_pressure.mean, self->count,
                    whole_rates);
    archive_real(archive, "deferred_time", &state->deferred_time);
    const Status status = wall_state_serialize_theta(state, archive);
    archive_leave(archive, mark);
    return status;
}

static void destroy(Condition *condition) {
    NoSlipSurfaces *self = (NoSlipSurfaces *)condition;
    panel_operator_release(&self->panel_operator);
    panel_sum_release(&self->sum);
    sheet_release(&self->sheet);
    particles_release(&self->dipoles);
    cells_release(&self->cells);
    free(self->rays.of_panel);
    absorption_release(&self->absorbed);
    free(self->speeds.of_panel);
    free(self->bound);
    free(self->target_circulation);
    free(self->total_strength);
    free(self->method_correction);
    free(self);
}

static const ConditionOps NO_SLIP_SURFACES = {.points = add_points,
                                              .correct = correct,
                                              .begin_moves = begin_moves,
                                              .absorb = absorb,
                                              .find_sheet = find_sheet,
                                              .place_sheet = place_sheet,
                                              .update = update,
                                              .add_slip = add_slip,
                                              .follow_geometry = follow_geometry,
                                              .serialize = serialize,
                                              .destroy = destroy};

Condition *no_slip_surfaces_create(const Flow *flow, BoundarySetup setup, Induction *induction,
                                   WallState *state) {
    Comm *comm = induction->comm;
    Error *error = &comm->error;
    const Surfaces *surfaces = flow->surfaces;
    const int64_t count = surfaces->panels.count;
    NoSlipSurfaces *self = allocate(error, 1, sizeof *self);
    if (!self) return NULL;
    *self = (NoSlipSurfaces){
        .condition = {&NO_SLIP_SURFACES},
        .state = state,
        .comm = comm,
        .flow = flow,
        .surfaces = surfaces,
        .count = count,
        .setup = setup,
        .induction = induction,
        .sum = {.comm = comm, .surfaces = surfaces, .blob = setup.kernel.blob},
        .absorbed = absorption_create(count, error),
        .rays.of_panel = allocate(error, count, sizeof(PanelRays)),
        .speeds.of_panel = allocate(error, count, sizeof(double)),
        .bound = allocate(error, count, sizeof(double)),
        .target_circulation = allocate(error, count, sizeof(double)),
        .total_strength = allocate(error, count + surfaces->count, sizeof(double)),
        .method_correction = allocate(error, count + surfaces->count, sizeof(double)),
        .cells.is_row = true};
    state->panels.count = count;
    state->history = allocate(error, count, sizeof *state->history);
    wall_state_allocate(state, error);
    cells_extend(&self->cells, count, error);
    for (int64_t p = 0; p < self->cells.count; p++)
        self->cells.cell[p] =
            (Cell){(double)p + 0.5, -0.5, 1, 1, surfaces->panels.segment[p].length};
    return &self->condition;
}
