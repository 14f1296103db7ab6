#include "boundary/flat/closures.h"

#include "boundary/depth_dipoles.h"
#include "boundary/diffusion.h"
#include "boundary/flat/wall_velocity.h"
#include "flow/checked_evaluation.h"
#include "velocity/images.h"

// noslip: the sheet cancels the slip, stream included, and θ is read from its strength.

// Returns the slip that lies beyond the panels, in units of one panel's width. On an unbounded wall
// the slip integrates to -ΣΓ, and its tail decays only as 1/x1².
static double slip_beyond_panels(ClosureContext *context, const BoundaryStep *step, Panels panels,
                                 const double *slip) {
    if (!domain_has_endless_wall(&context->flow->domain) || panels.count == 0) return 0;
    double tail =
        -fluid_circulation(context->comm, true, batches_in(&step->particles)) / panels.width;
    for (int64_t p = 0; p < panels.count; p++)
        tail -= slip[p];
    return tail;
}

static Status noslip_sheet(ClosureContext *context, const BoundaryStep *step,
                           const WallState *state, double *means) {
    const Flow *flow = context->flow;
    const Panels panels = state->panels;
    const double per_strength = 1 / sheet_per_theta(flow->nu * step->dt);
    Comm *comm = context->comm;
    depth_dipoles_on_wall(state, flow->domain.period > 0, comm_local_range(comm, panels.count),
                          flow->nu * step->dt, &context->points, &comm->error);
    BatchList sources = step->particles;
    batch_list_add(&sources, as_sources(&context->points), &comm->error);
    TRY(slip_find(comm, &context->slip, panels, flow->domain.period, batches_in(&sources), means));
    means[panels.count] = slip_beyond_panels(context, step, panels, means) * per_strength;
    for (int64_t p = 0; p < panels.count; p++)
        means[p] = (means[p] + creal(step->stream) -
                    wall_speed(flow, panel_centre(panels, p), step->time, &context->comm->error)) *
                   per_strength;
    return OK;
}

// The initial sheet is a jump in velocity, so at the start θ is the initial vorticity on the wall.
static Status noslip_theta(ClosureContext *context, const BoundaryStep *step, const Sheet *sheet,
                           WallState *state) {
    const Flow *flow = context->flow;
    const Panels panels = state->panels;
    if (sheet->is_short_step) return OK;
    for (int64_t p = 0; p < panels.count; p++)
        state->theta[p] = step->step > 0
                              ? sheet->at_end[p] * panel_sticking_share(&flow->domain, panels, p)
                              : vorticity_at(&flow->omega0, panel_centre(panels, p), 0,
                                             1e-4 * panels.width, 0, &context->comm->error);
    state->theta[panels.count] = step->step > 0 ? sheet->at_end[panels.count] : 0;
    return OK;
}

// given: θ is a formula.

static Status sample_given(ClosureContext *context, Panels panels, double time, double *theta) {
    theta[panels.count] = 0;
    for (int64_t p = 0; p < panels.count; p++)
        theta[p] = field_checked(&context->flow->theta, panel_centre(panels, p), 0, time,
                                 &context->comm->error);
    return comm_check_error(context->comm);
}

// The sheet weights θ over the step by 1/√(time left). That weight's centroid is dt/3 before the
// step's end.
static Status given_sheet(ClosureContext *context, const BoundaryStep *step, const WallState *state,
                          double *means) {
    return sample_given(context, state->panels, step->time - step->dt / 3, means);
}

static Status given_theta(ClosureContext *context, const BoundaryStep *step, const Sheet *sheet,
                          WallState *state) {
    (void)sheet;
    return sample_given(context, state->panels, step->time, state->theta);
}

// printed: θ = u1(x1, -h2) / h2, as in the paper. A step uses the value from its start.

static Status printed_sheet(ClosureContext *context, const BoundaryStep *step,
                            const WallState *state, double *means) {
    (void)context, (void)step;
    for (int64_t p = 0; p <= state->panels.count; p++)
        means[p] = state->theta[p];
    return OK;
}

static Status printed_theta(ClosureContext *context, const BoundaryStep *step, const Sheet *sheet,
                            WallState *state) {
    (void)sheet;
    Comm *comm = context->comm;
    const Range local = comm_local_range(comm, state->panels.count);
    const double h2 = context->setup.row_depth;
    Particles *probes = &context->points;
    particles_resize(probes, local.count, &comm->error);
    TRY(comm_check_error(comm));
    for (int64_t i = 0; i < local.count; i++)
        particles_set(probes, i, panel_centre(state->panels, local.first + i), -h2, 0);
    SumStorage storage;
    TRY(induction_apply(context->induction,
                        request_at(step, as_targets(probes), &storage, &comm->error),
                        step->stream));
    for (int64_t i = 0; i < local.count; i++)
        state->theta[local.first + i] = probes->u1[i] / h2;
    comm_allgather_blocks(comm, state->theta, state->panels.count);
    return OK;
}

// none: θ = 0, as in the paper's experiment.

static Status zero_theta(ClosureContext *context, const BoundaryStep *step, const Sheet *sheet,
                         WallState *state) {
    (void)context, (void)step, (void)sheet;
    for (int64_t p = 0; p < state->panels.count; p++)
        state->theta[p] = 0;
    return OK;
}

const Closure CLOSURES[CLOSURE_COUNT] = {
    [WALL_NOSLIP] = {.cancels_slip = true,
                     .solves_no_slip = true,
                     .sheet = noslip_sheet,
                     .theta = noslip_theta},
    [WALL_PRINTED] = {.sheet = printed_sheet, .theta = printed_theta},
    [WALL_GIVEN] = {.solves_no_slip = true, .sheet = given_sheet, .theta = given_theta},
    [WALL_NONE] = {.theta = zero_theta},
};

const char *const CLOSURE_NAMES[] = {"noslip", "printed", "given", "none", NULL};

void closure_context_release(ClosureContext *context) {
    slip_release(&context->slip);
    particles_release(&context->points);
}
