// A surface that moves along itself has a sheet bound to it, as strong as its speed. Each step
// finds the whole sheet that cancels the slip, and emits all of it but that.
#include "boundary/surfaces/surface_kind.h"

#include <string.h>

#include "boundary/depth_pairs.h"
#include "boundary/diffusion.h"
#include "boundary/sheet.h"
#include "boundary/surfaces/absorption.h"
#include "boundary/surfaces/influence.h"
#include "boundary/surfaces/loads.h"
#include "boundary/surfaces/panel_sum.h"
#include "flow/sampling.h"
#include "velocity/images.h"

typedef struct {
    Boundary boundary;
    Comm *comm;
    const Flow *flow;
    const Surfaces *surfaces;
    int64_t count; // of the panels
    BoundarySetup setup;
    Induction *induction;
    Influence influence;
    PanelSum sum;
    Absorption absorption;
    double *speeds, speed_time; // that they were last found for
    double *bound;              // the sheets in the latest sum
    double *due;                // the circulation that would leave a panel's pressure even
    double *whole;              // the latest sheets, with room for the surfaces' sums
    double *method_correction; // the part of them that a change in the sum's method made, with that
                               // room too
    SumMethod method;          // of the latest sheets
    Particles pairs;
    Sheet sheet;
    Cells cells;
} SurfaceKind;

static bool moves(const SurfaceKind *self) {
    return vector_exists(self->flow->wall_velocity);
}

static double mean_along(const Segment *panel, const Field vector[2], double time, Error *error) {
    return dot(panel->tangent, vector_checked(vector, gauss_point(panel, 0), time, error) +
                                   vector_checked(vector, gauss_point(panel, 1), time, error)) /
           2;
}

static Status find_speeds(SurfaceKind *self, double time) {
    const Field *velocity = self->flow->wall_velocity;
    if (!field_varies_in_time(&velocity[0]) && !field_varies_in_time(&velocity[1])) time = 0;
    if (!moves(self) || time == self->speed_time) return OK;
    for (int64_t p = 0; p < self->count; p++)
        self->speeds[p] =
            mean_along(&self->surfaces->panels.segment[p], velocity, time, &self->comm->error);
    self->speed_time = time;
    return comm_check_error(self->comm);
}

// At t = 0 the sheet that has been emitted has no thickness yet, and counts as bound too.
double bound_sheet(const Flow *flow, const BoundaryState *state, int64_t panel, double time) {
    return state->memory[panel].speed +
           (time == 0 ? sheet_per_theta(flow->nu * state->emission.high) * state->theta_mean[panel]
                      : 0);
}

static Status own_points(Boundary *boundary, double time, Batch *points) {
    SurfaceKind *self = (SurfaceKind *)boundary;
    TRY(find_speeds(self, time));
    for (int64_t p = 0; p < self->count; p++)
        self->bound[p] =
            time == 0 ? bound_sheet(self->flow, boundary->state, p, 0) : self->speeds[p];
    panel_sum_load(&self->sum, self->bound);
    *points = (moves(self) || time == 0 ? as_both : as_targets)(&self->sum.points);
    return OK;
}

static Status correct(Boundary *boundary, double time, Batches targets) {
    SurfaceKind *self = (SurfaceKind *)boundary;
    return panel_sum_correct(&self->sum, self->bound, moves(self) || time == 0, targets);
}

void surface_kind_expect(Boundary *boundary, double circulation_bound) {
    SurfaceKind *self = (SurfaceKind *)boundary;
    self->absorption.scale = fixed_point_scale(circulation_bound);
    // It is that of the step's first sum, which a second stage would overwrite.
    for (int64_t p = 0; p < self->count; p++)
        boundary->state->memory[p].excess = self->sum.carried[p];
}

static bool absorb(Boundary *boundary, Moves moving, double nu_dt, double *chances) {
    const SurfaceKind *self = (SurfaceKind *)boundary;
    comm_log_work(self->comm, 80. * moving.count);
    const bool is_near = absorption_apply(&self->absorption, moving, nu_dt, chances);
    if (is_near) self->comm->load_weight += 1000. * moving.count; // with the work of the sums there
    return is_near;
}

static Status lay_panels(Boundary *boundary, const BoundaryStep *step) {
    (void)step;
    const SurfaceKind *self = (SurfaceKind *)boundary;
    BoundaryState *state = boundary->state;
    if (state->theta) return OK;
    state->panels.count = self->count;
    state->theta = allocate(&self->comm->error, self->count + 1, sizeof *state->theta);
    state->theta_mean = allocate(&self->comm->error, self->count + 1, sizeof *state->theta_mean);
    state->memory = allocate(&self->comm->error, self->count + 1, sizeof *state->memory);
    return comm_check_error(self->comm);
}

// Kelvin's theorem: the pressure has one value, so a surface's sheets add up to what was bound to
// it, what it has absorbed, and the impulse of the force along it. At the start they add up to the
// initial velocity's circulation. Vorticity alone does not tell that, and a channel's walls share
// the slip.
static void find_target_circulation(SurfaceKind *self, const BoundaryStep *step) {
    const Flow *flow = self->flow;
    Error *error = &self->comm->error;
    double *absorbed = self->absorption.absorbed;
    const bool shares =
        step->step == 0 && flow->domain.channel > 0 && !vector_exists(flow->omega0.vector);
    const double shared =
        shares ? -fluid_circulation(self->comm, true, step->vorticity) / (2 * flow->domain.period)
               : 0;
    comm_allreduce(self->comm, absorbed, self->count, MPI_DOUBLE, MPI_SUM);
    for (int64_t p = 0; p < self->count; p++) {
        const Segment *panel = &self->surfaces->panels.segment[p];
        double sheet = self->boundary.state->memory[p].speed;
        if (step->step == 0)
            sheet = mean_along(panel, flow->omega0.vector, 0, error) +
                    (self->surfaces->surface[panel->loop].role == SURFACE_SECOND_WALL ? shared : 0);
        else if (vector_exists(flow->source.vector))
            sheet += step->dt / 2 *
                     (mean_along(panel, flow->source.vector, max(step->time - step->dt, 0), error) +
                      mean_along(panel, flow->source.vector, step->time, error));
        self->due[p] = sheet * panel->length + absorbed[p] / self->absorption.scale;
        absorbed[p] = 0;
    }
}

// Turns the slip in `whole` into the sheets that cancel it, and that add up as the `due` amounts
// do.
static Status solve_sheets(SurfaceKind *self, Batches vorticity) {
    TRY(panel_sum_near_field(&self->sum, vorticity, self->whole));
    for (int s = 0; s < self->surfaces->count; s++)
        self->whole[self->count + s] = 0;
    for (int64_t p = 0; p < self->count; p++) {
        self->whole[p] = -self->whole[p];
        self->whole[self->count + self->surfaces->panels.segment[p].loop] += self->due[p];
    }
    influence_solve(self->comm, &self->influence, self->whole);
    return OK;
}

// The pressure is a sheet over dt. So where the sum changes its method, the small jump in its error
// would show as a large force. That step is summed in both ways, to tell the jump from the flow.
static Status find_method_correction(SurfaceKind *self, const BoundaryStep *step) {
    const SumMethod last = self->boundary.state->method;
    self->method = step->step > 0 ? velocity_method(self->induction->velocity) : (SumMethod){0};
    memset(self->method_correction, 0,
           (size_t)(self->count + self->surfaces->count) * sizeof *self->method_correction);
    if (last.evaluator == EVALUATOR_AUTO ||
        (last.evaluator == self->method.evaluator && last.refinement == self->method.refinement))
        return OK;
    TRY(panel_sum_blobs(&self->sum, self->induction, step, last, self->method_correction));
    for (int64_t p = 0; p < self->count; p++)
        self->method_correction[p] -= self->whole[p];
    influence_solve(self->comm, &self->influence, self->method_correction);
    return OK;
}

// The curvature times 2√(ν dt). Beside a convex surface, ω = θ (1 - κd/2) erfc(d / 2√(ν dt)) fills
// an area that grows as 1 + κd. That adds to the sheet's strength and to its depths.
static double bend_of(const SurfaceKind *self, int64_t panel, double nu_dt) {
    return clamp(2 * sqrt(nu_dt) * self->surfaces->shape[panel].curvature, -1, 2);
}

static Status find_sheet(Boundary *boundary, const BoundaryStep *step, const Cells **cells) {
    SurfaceKind *self = (SurfaceKind *)boundary;
    const double nu_dt = self->flow->nu * step->dt;
    sheet_begin(&self->sheet, step, boundary->state, &self->comm->error);
    depth_pairs_on_surfaces(self->surfaces, boundary->state->theta, self->sum.mine, nu_dt,
                            &self->pairs, &self->comm->error);
    find_target_circulation(self, step);
    TRY(find_speeds(self, step->time));
    Batch batches[MAX_BATCHES];
    const BoundaryStep with_depth = step_with(step, as_sources(&self->pairs), batches);
    TRY(panel_sum_blobs(&self->sum, self->induction, &with_depth, (SumMethod){0}, self->whole));
    TRY(find_method_correction(self, &with_depth));
    TRY(solve_sheets(self, with_depth.vorticity));
    for (int64_t p = 0; p < self->count; p++) {
        const double emitted = self->whole[p] - self->speeds[p];
        self->sheet.mean[p] =
            emitted / (sheet_per_theta(nu_dt) * (1 + sqrt(PI) / 8 * bend_of(self, p, nu_dt)));
        self->cells.amount[p] = emitted * self->surfaces->panels.segment[p].length;
    }
    self->sheet.mean[self->count] = 0;
    sheet_complete(&self->sheet, boundary->state);
    *cells = &self->cells;
    return OK;
}

Batch surface_kind_sheets(Boundary *boundary) {
    SurfaceKind *self = (SurfaceKind *)boundary;
    panel_sum_load(&self->sum, self->whole);
    return as_sources(&self->sum.points);
}

// Within a panel the particles follow the sheet's slope, or each step would smear it along the
// surface.
static void place_sheet(const Boundary *boundary, const BoundaryStep *step, Particles *sheet,
                        Range run) {
    const SurfaceKind *self = (const SurfaceKind *)boundary;
    const double nu_dt = self->flow->nu * step->dt;
    double unit = 0, tilt = 0, fan = 0;
    for (int64_t i = run.first, last = -1; i < run.first + run.count; i++) {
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
        const double depth = max(unit * sheet_depth(-sheet->x2[i]), 1e-7 * panel->length);
        const Complex place =
            panel->start + along * (panel->end - panel->start) +
            depth * (segment_normal(panel) + fan * (along - 0.5) * panel->tangent);
        sheet->x1[i] = wrap(creal(place), self->flow->domain.period);
        sheet->x2[i] = cimag(place);
    }
    comm_log_work(self->comm, 140 * (double)run.count);
}

// The initial sheet is a jump in velocity, so at the start θ is the initial vorticity on the
// surface.
static Status find_theta(Boundary *boundary, const BoundaryStep *step) {
    const SurfaceKind *self = (SurfaceKind *)boundary;
    BoundaryState *state = boundary->state;
    sheet_remember(&self->sheet, state);
    state->method = self->method;
    for (int64_t p = 0; p < self->count; p++) {
        const Segment *panel = &self->surfaces->panels.segment[p];
        const Complex beside = segment_middle(panel) + 0.02 * panel->length * segment_normal(panel);
        state->memory[p].speed = self->speeds[p];
        if (step->step == 0) {
            state->theta[p] = vorticity_at(&self->flow->omega0, creal(beside), cimag(beside),
                                           1e-4 * panel->length, 0, &self->comm->error);
            continue;
        }
        if (!self->sheet.is_short_step) state->theta[p] = self->sheet.at_end[p];
        panel_remember_rise(&state->memory[p],
                            self->due[p] -
                                (self->whole[p] - self->method_correction[p]) * panel->length,
                            step->dt, max(step->dt, self->setup.dt / 8), step->step == 1);
    }
    if (self->setup.is_second_order)
        add_extrapolation_excess(self->flow, state, step->dt, self->setup.kernel.blob / 2,
                                 self->due);
    return OK;
}

static Status add_slip(Boundary *boundary, const BoundaryStep *step, double integrals[2]) {
    SurfaceKind *self = (SurfaceKind *)boundary;
    const PanelMemory *memory = boundary->state->memory;
    for (int64_t p = 0; p < self->count; p++)
        self->due[p] = memory[p].speed * self->surfaces->panels.segment[p].length;
    TRY(panel_sum_blobs(&self->sum, self->induction, step, (SumMethod){0}, self->whole));
    TRY(solve_sheets(self, step->vorticity));
    for (int64_t p = 0; p < self->count; p++) {
        integrals[0] +=
            square(self->whole[p] - memory[p].speed) * self->surfaces->panels.segment[p].length;
        integrals[1] += self->surfaces->panels.segment[p].length;
    }
    return OK;
}

static void destroy(Boundary *boundary) {
    SurfaceKind *self = (SurfaceKind *)boundary;
    influence_release(&self->influence);
    panel_sum_release(&self->sum);
    sheet_release(&self->sheet);
    particles_release(&self->pairs);
    cells_release(&self->cells);
    free(self->absorption.absorbed);
    free(self->speeds);
    free(self->bound);
    free(self->due);
    free(self->whole);
    free(self->method_correction);
    free(self);
}

static const BoundaryKind SURFACE_KIND = {.points = own_points,
                                          .correct = correct,
                                          .survival = absorb,
                                          .lay_panels = lay_panels,
                                          .find_sheet = find_sheet,
                                          .place_sheet = place_sheet,
                                          .find_theta = find_theta,
                                          .add_slip = add_slip,
                                          .destroy = destroy};

Boundary *surface_kind_create(const Flow *flow, BoundarySetup setup, Induction *induction,
                              BoundaryState *state) {
    Comm *comm = induction->comm;
    Error *error = &comm->error;
    const Surfaces *surfaces = flow->surfaces;
    const int64_t count = surfaces->panels.count;
    SurfaceKind *self = allocate(error, 1, sizeof *self);
    if (!self) return NULL;
    *self =
        (SurfaceKind){.boundary = {&SURFACE_KIND, state, .has_points = true},
                      .comm = comm,
                      .flow = flow,
                      .surfaces = surfaces,
                      .count = count,
                      .setup = setup,
                      .induction = induction,
                      .sum = {.comm = comm, .surfaces = surfaces, .blob = setup.kernel.blob},
                      .absorption = {surfaces, 1, allocate(error, count, sizeof(double))},
                      .speeds = allocate(error, count, sizeof(double)),
                      .speed_time = NAN,
                      .bound = allocate(error, count, sizeof(double)),
                      .due = allocate(error, count, sizeof(double)),
                      .whole = allocate(error, count + surfaces->count, sizeof(double)),
                      .method_correction = allocate(error, count + surfaces->count, sizeof(double)),
                      .cells.is_row = true};
    if (cells_extend(&self->cells, count, error) == OK) panel_sum_prepare(&self->sum);
    for (int64_t p = 0; p < self->cells.count; p++)
        self->cells.cell[p] =
            (Cell){(double)p + 0.5, -0.5, 1, 1, surfaces->panels.segment[p].length};
    return &self->boundary;
}

Status surface_kind_prepare(Boundary *boundary) {
    SurfaceKind *self = (SurfaceKind *)boundary;
    return influence_invert(self->comm, self->surfaces, &self->setup.kernel, &self->influence);
}
