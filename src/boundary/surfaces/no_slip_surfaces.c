// A surface that moves along itself has a sheet bound to it, as strong as its speed. Each step
// finds the whole sheet that cancels the slip, and emits all of it but that.
#include "boundary/surfaces/no_slip_surfaces.h"

#include <string.h>

#include "base/cost_model.h"
#include "boundary/depth_pairs.h"
#include "boundary/diffusion.h"
#include "boundary/sheet.h"
#include "boundary/surfaces/loads.h"
#include "boundary/surfaces/panel_operator.h"
#include "boundary/surfaces/panel_sum.h"
#include "flow/sampling.h"
#include "velocity/images.h"

typedef struct {
    Condition condition;
    WallState *state; // borrowed
    Comm *comm;
    const Flow *flow;
    const Surfaces *surfaces;
    int64_t count; // of the panels
    BoundarySetup setup;
    Induction *induction;
    PanelOperator panel_operator;
    PanelSum sum;
    double *absorbed, absorbed_scale; // by each panel from this rank's particles, in fixed point
    double *speeds, speed_time;       // that they were last found for
    double *bound;                    // the sheets in the latest sum
    double *due;                      // the circulation that would leave a panel's pressure even
    double *whole;                    // the latest sheets, with room for the surfaces' sums
    double *method_correction; // the part of them that a change in the sum's method made, with that
                               // room too
    SumMethod method;          // of the latest sheets
    Particles pairs;
    Sheet sheet;
    Cells cells;
} NoSlipSurfaces;

static const Field *velocity_on(const NoSlipSurfaces *self, int patch) {
    return self->flow->patch_velocity[patch].component;
}

static bool is_unsteady(const Field velocity[2]) {
    return field_varies_in_time(&velocity[0]) || field_varies_in_time(&velocity[1]);
}

// Whether the velocity on any of the surfaces' patches passes a test.
static bool any_velocity(const NoSlipSurfaces *self, bool (*test)(const Field velocity[2])) {
    const Patches *patches = self->flow->patches;
    for (int p = 0; p < patches->count; p++)
        if (p != patches->flat_wall && test(velocity_on(self, p))) return true;
    return false;
}

static bool moves(const NoSlipSurfaces *self) {
    return any_velocity(self, vector_exists);
}

static double mean_along(const Segment *panel, const Field vector[2], double time, Error *error) {
    return dot(panel->tangent, vector_checked(vector, gauss_point(panel, 0), time, error) +
                                   vector_checked(vector, gauss_point(panel, 1), time, error)) /
           2;
}

static Status find_speeds(NoSlipSurfaces *self, double time) {
    if (!any_velocity(self, is_unsteady)) time = 0;
    if (!moves(self) || time == self->speed_time) return OK;
    for (int64_t p = 0; p < self->count; p++)
        self->speeds[p] = mean_along(&self->surfaces->panels.segment[p],
                                     velocity_on(self, self->flow->patches->of_panel[p]), time,
                                     &self->comm->error);
    self->speed_time = time;
    return comm_check_error(self->comm);
}

// At t = 0 the sheet that has been emitted has no thickness yet, and counts as bound too.
double bound_sheet(const Flow *flow, const WallState *state, int64_t panel, double time) {
    return state->history[panel].speed +
           (time == 0 ? sheet_per_theta(flow->nu * state->emission.high) * state->theta_mean[panel]
                      : 0);
}

// At t = 0 the bound sheets take the place of the first sheet's particles.
static Status load_bound_sheets(NoSlipSurfaces *self, double time) {
    TRY(find_speeds(self, time));
    for (int64_t p = 0; p < self->count; p++)
        self->bound[p] = time == 0 ? bound_sheet(self->flow, self->state, p, 0) : self->speeds[p];
    panel_sum_load(&self->sum, self->bound);
    return OK;
}

Status no_slip_surfaces_bound_sheets(Condition *condition, double time, Batch *sheets) {
    NoSlipSurfaces *self = (NoSlipSurfaces *)condition;
    TRY(load_bound_sheets(self, time));
    *sheets = moves(self) || time == 0 ? as_sources(&self->sum.points) : (Batch){0};
    return OK;
}

static Status own_points(Condition *condition, double time, BatchList *points) {
    NoSlipSurfaces *self = (NoSlipSurfaces *)condition;
    TRY(load_bound_sheets(self, time));
    batch_list_add(points, (moves(self) || time == 0 ? as_both : as_targets)(&self->sum.points),
                   &self->comm->error);
    return OK;
}

static Status correct(Condition *condition, double time, Batches targets) {
    NoSlipSurfaces *self = (NoSlipSurfaces *)condition;
    return panel_sum_correct(&self->sum, self->bound, moves(self) || time == 0, targets);
}

static void begin_moves(Condition *condition, double circulation_bound) {
    NoSlipSurfaces *self = (NoSlipSurfaces *)condition;
    self->absorbed_scale = fixed_point_scale(circulation_bound);
    // It is that of the step's first sum, which a second stage would overwrite.
    for (int64_t p = 0; p < self->count; p++)
        self->state->history[p].excess = self->sum.carried[p];
}

static void absorb(Condition *condition, Moves moving, const Contact *contacts, int count,
                   double nu_dt, double *chances) {
    const NoSlipSurfaces *self = (NoSlipSurfaces *)condition;
    for (const Contact *contact = contacts; contact < contacts + count; contact++) {
        const double chance = contact->crosses ? 0 : survival(contact->from, contact->to, nu_dt);
        chances[contact->move] *= chance;
        self->absorbed[contact->panel] +=
            nearest_integer(moving.gamma[contact->move] * (1 - chance) * self->absorbed_scale);
    }
}

// Kelvin's theorem: the pressure has one value, so a surface's sheets add up to what was bound to
// it, what it has absorbed, and the impulse of the force along it. At the start they add up to the
// initial velocity's circulation. Vorticity alone does not tell that, and a channel's walls share
// the slip.
static void find_target_circulation(NoSlipSurfaces *self, const BoundaryStep *step) {
    const Flow *flow = self->flow;
    Error *error = &self->comm->error;
    double *absorbed = self->absorbed;
    const bool shares =
        step->step == 0 && flow->domain.channel > 0 && !vector_exists(flow->omega0.vector);
    const double shared = shares
                              ? -fluid_circulation(self->comm, true, batches_in(&step->particles)) /
                                    (2 * flow->domain.period)
                              : 0;
    comm_allreduce(self->comm, absorbed, self->count, MPI_DOUBLE, MPI_SUM);
    for (int64_t p = 0; p < self->count; p++) {
        const Segment *panel = &self->surfaces->panels.segment[p];
        double sheet = self->state->history[p].speed;
        if (step->step == 0)
            sheet = mean_along(panel, flow->omega0.vector, 0, error) +
                    (self->surfaces->surface[panel->loop].role == SURFACE_SECOND_WALL ? shared : 0);
        else if (vector_exists(flow->source.vector))
            sheet += step->dt / 2 *
                     (mean_along(panel, flow->source.vector, max(step->time - step->dt, 0), error) +
                      mean_along(panel, flow->source.vector, step->time, error));
        self->due[p] = sheet * panel->length + absorbed[p] / self->absorbed_scale;
        absorbed[p] = 0;
    }
}

// Turns the slip in `whole` into the sheets that cancel it, and that add up as the `due` amounts
// do.
static Status solve_sheets(NoSlipSurfaces *self, Batches vorticity) {
    TRY(panel_sum_near_field(&self->sum, vorticity, self->whole));
    for (int s = 0; s < self->surfaces->count; s++)
        self->whole[self->count + s] = 0;
    for (int64_t p = 0; p < self->count; p++) {
        self->whole[p] = -self->whole[p];
        self->whole[self->count + self->surfaces->panels.segment[p].loop] += self->due[p];
    }
    panel_operator_solve(self->comm, &self->panel_operator, self->whole);
    return OK;
}

// The pressure is a sheet over dt. So where the sum changes its method, the small jump in its error
// would show as a large force. That step is summed in both ways, to tell the jump from the flow.
static Status find_method_correction(NoSlipSurfaces *self, const BoundaryStep *step) {
    const SumMethod last = self->state->method;
    self->method = step->step > 0 ? velocity_method(self->induction->velocity) : (SumMethod){0};
    memset(self->method_correction, 0,
           (size_t)(self->count + self->surfaces->count) * sizeof *self->method_correction);
    if (last.evaluator == EVALUATOR_AUTO ||
        (last.evaluator == self->method.evaluator && last.refinement == self->method.refinement))
        return OK;
    TRY(panel_sum_blobs(&self->sum, self->induction, step, last, self->method_correction));
    for (int64_t p = 0; p < self->count; p++)
        self->method_correction[p] -= self->whole[p];
    panel_operator_solve(self->comm, &self->panel_operator, self->method_correction);
    return OK;
}

// The curvature times 2√(ν dt). Beside a convex surface, ω = θ (1 - κd/2) erfc(d / 2√(ν dt)) fills
// an area that grows as 1 + κd. That adds to the sheet's strength and to its depths.
static double bend_of(const NoSlipSurfaces *self, int64_t panel, double nu_dt) {
    return clamp(2 * sqrt(nu_dt) * self->surfaces->shape[panel].curvature, -1, 2);
}

static Status find_sheet(Condition *condition, BoundaryStep *step, const Cells **cells) {
    NoSlipSurfaces *self = (NoSlipSurfaces *)condition;
    const double nu_dt = self->flow->nu * step->dt;
    sheet_begin(&self->sheet, step, self->state, &self->comm->error);
    depth_pairs_on_surfaces(self->surfaces, self->state->theta, self->sum.mine, nu_dt, &self->pairs,
                            &self->comm->error);
    find_target_circulation(self, step);
    TRY(find_speeds(self, step->time));
    BoundaryStep with_depth = *step;
    batch_list_add(&with_depth.particles, as_sources(&self->pairs), &self->comm->error);
    TRY(panel_sum_blobs(&self->sum, self->induction, &with_depth, (SumMethod){0}, self->whole));
    TRY(find_method_correction(self, &with_depth));
    TRY(solve_sheets(self, batches_in(&with_depth.particles)));
    for (int64_t p = 0; p < self->count; p++) {
        const double emitted = self->whole[p] - self->speeds[p];
        self->sheet.mean[p] =
            emitted / (sheet_per_theta(nu_dt) * (1 + sqrt(PI) / 8 * bend_of(self, p, nu_dt)));
        self->cells.amount[p] = emitted * self->surfaces->panels.segment[p].length;
    }
    self->sheet.mean[self->count] = 0;
    sheet_complete(&self->sheet, self->state);
    *cells = &self->cells;
    panel_sum_load(&self->sum, self->whole);
    batch_list_add(&step->particles, as_sources(&self->sum.points), &self->comm->error);
    return OK;
}

// Within a panel the particles follow the sheet's slope, or each step would smear it along the
// surface.
static void place_sheet(const Condition *condition, const BoundaryStep *step, Particles *sheet,
                        Range range) {
    const NoSlipSurfaces *self = (const NoSlipSurfaces *)condition;
    const double nu_dt = self->flow->nu * step->dt;
    double unit = 0, tilt = 0, fan = 0;
    for (int64_t i = range.first, last = -1; i < range.first + range.count; i++) {
        const int64_t p = (int64_t)clamp(sheet->x1[i], 0, (double)self->count - 1);
        const Segment *panel = &self->surfaces->panels.segment[p];
        if (p != last) {
            const double mean = self->sheet.mean[last = p];
            unit = 2 * sqrt(nu_dt * (1 + 5 * sqrt(PI) / 32 * bend_of(self, p, nu_dt))) *
                   self->sheet.stretch[p];
            tilt = mean != 0 ? clamp(surfaces_slope(self->surfaces, self->sheet.mean, p) *
                                         panel->length / (2 * mean),
                                     -1, 1)
                             : 0;
            fan = self->surfaces->shape[p].curvature * panel->length;
        }
        const double even = sheet->x1[i] - (double)p, along = even + tilt * even * (1 - even);
        // The fraction is rounded to 51 bits. The bits of stored runs depend on that.
        const double fraction = max((2 - sheet->x2[i]) - 2, 1e-16);
        const double depth = max(unit * sheet_depth(fraction), 1e-7 * panel->length);
        const Complex place =
            panel->start + along * (panel->end - panel->start) +
            depth * (segment_normal(panel) + fan * (along - 0.5) * panel->tangent);
        sheet->x1[i] = wrap(creal(place), self->flow->domain.period);
        sheet->x2[i] = cimag(place);
    }
    comm_log_work(self->comm, WORK_SURFACE_EMIT_PER_PARTICLE * (double)range.count);
}

// The initial sheet is a jump in velocity, so at the start θ is the initial vorticity on the
// surface.
static Status find_theta(Condition *condition, const BoundaryStep *step, const Cells *emitted) {
    (void)emitted;
    const NoSlipSurfaces *self = (NoSlipSurfaces *)condition;
    WallState *state = self->state;
    sheet_remember(&self->sheet, state);
    state->method = self->method;
    for (int64_t p = 0; p < self->count; p++) {
        const Segment *panel = &self->surfaces->panels.segment[p];
        const Complex beside = segment_middle(panel) + 0.02 * panel->length * segment_normal(panel);
        state->history[p].speed = self->speeds[p];
        if (step->step == 0) {
            state->theta[p] = vorticity_at(&self->flow->omega0, creal(beside), cimag(beside),
                                           1e-4 * panel->length, 0, &self->comm->error);
            continue;
        }
        if (!self->sheet.is_short_step) state->theta[p] = self->sheet.at_end[p];
        panel_update_rise(&state->history[p],
                          self->due[p] -
                              (self->whole[p] - self->method_correction[p]) * panel->length,
                          step->dt, max(step->dt, self->setup.dt / 8), step->step == 1);
    }
    if (self->setup.is_second_order)
        add_extrapolation_excess(self->flow, state, step->dt, self->setup.kernel.blob / 2,
                                 self->due);
    return OK;
}

static Status add_slip(Condition *condition, BoundaryStep *step, double integrals[2]) {
    NoSlipSurfaces *self = (NoSlipSurfaces *)condition;
    const PanelHistory *history = self->state->history;
    for (int64_t p = 0; p < self->count; p++)
        self->due[p] = history[p].speed * self->surfaces->panels.segment[p].length;
    TRY(panel_sum_blobs(&self->sum, self->induction, step, (SumMethod){0}, self->whole));
    TRY(solve_sheets(self, batches_in(&step->particles)));
    for (int64_t p = 0; p < self->count; p++) {
        integrals[0] +=
            square(self->whole[p] - history[p].speed) * self->surfaces->panels.segment[p].length;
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
    self->speed_time = NAN;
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
    archive_strided(archive, "rise_mean", &state->history->rise[0], self->count, by_panel);
    archive_strided(archive, "rise_double_mean", &state->history->rise[1], self->count, by_panel);
    archive_strided(archive, "excess", &state->history->excess, self->count, by_panel);
    const Status status = wall_state_serialize_theta(state, archive);
    archive_leave(archive, mark);
    return status;
}

static void destroy(Condition *condition) {
    NoSlipSurfaces *self = (NoSlipSurfaces *)condition;
    panel_operator_release(&self->panel_operator);
    panel_sum_release(&self->sum);
    sheet_release(&self->sheet);
    particles_release(&self->pairs);
    cells_release(&self->cells);
    free(self->absorbed);
    free(self->speeds);
    free(self->bound);
    free(self->due);
    free(self->whole);
    free(self->method_correction);
    free(self);
}

static const ConditionOps NO_SLIP_SURFACES = {.points = own_points,
                                              .correct = correct,
                                              .begin_moves = begin_moves,
                                              .absorb = absorb,
                                              .find_sheet = find_sheet,
                                              .place_sheet = place_sheet,
                                              .update = find_theta,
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
    *self = (NoSlipSurfaces){.condition = {&NO_SLIP_SURFACES},
                             .state = state,
                             .comm = comm,
                             .flow = flow,
                             .surfaces = surfaces,
                             .count = count,
                             .setup = setup,
                             .induction = induction,
                             .sum = {.comm = comm, .surfaces = surfaces, .blob = setup.kernel.blob},
                             .absorbed = allocate(error, count, sizeof(double)),
                             .absorbed_scale = 1,
                             .speeds = allocate(error, count, sizeof(double)),

                             .bound = allocate(error, count, sizeof(double)),
                             .due = allocate(error, count, sizeof(double)),
                             .whole = allocate(error, count + surfaces->count, sizeof(double)),
                             .method_correction =
                                 allocate(error, count + surfaces->count, sizeof(double)),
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
