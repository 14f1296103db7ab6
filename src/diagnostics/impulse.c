#include "diagnostics/impulse.h"

#include "base/exact_sum.h"
#include "boundary/flat/flat_wall.h"
#include "boundary/surfaces/loads.h"
#include "boundary/surfaces/surface_speeds.h"

// Tractions that cancel, as in an enclosure or on a spinning body, still bring their errors. The
// scale of the force is therefore at least this fraction of ∮(|traction| + V²/2) ds.
static const double TRACTION_FRACTION = 0.25;

// Resampling and emission round the circulation to whole particles. The root mean square change of
// the impulse in a step was measured as 1 to 3.5 times that of one particle's impulse.
static const double NOISE_PER_PARTICLE = 3;

Complex balanced_part(const Domain *domain, Complex vector) {
    return domain_has_wall(domain) || domain->period > 0 ? creal(vector) : vector;
}

// An error in the circulation matters least about this point. On a flat wall, a vortex has no
// impulse with its image.
static Complex origin_of(const Domain *domain) {
    return domain_has_wall(domain) ? 0 : bounds_centre(domain->solids->bounding_box);
}

enum { CIRCULATION, IMPULSE_1, IMPULSE_2, MOMENT_COUNT };

static void add_moments(ExactSum sums[MOMENT_COUNT], Complex offset, double gamma) {
    exact_add(&sums[CIRCULATION], gamma);
    exact_add(&sums[IMPULSE_1], gamma * cimag(offset));
    exact_add(&sums[IMPULSE_2], -gamma * creal(offset));
}

static VorticityMoments moments_of(const ExactSum sums[MOMENT_COUNT]) {
    return (VorticityMoments){
        exact_value(sums[CIRCULATION]),
        complex_of(exact_value(sums[IMPULSE_1]), exact_value(sums[IMPULSE_2]))};
}

Status impulse_sample(const Solution *solution, Buffer *nodes, ImpulseSample *sample) {
    const StepContext *context = solution->context;
    const Domain *domain = &context->flow->domain;
    const Induction *induction = &solution->boundaries->induction;
    enum { BOUND = SET_COUNT, FAR_WAKE, BATCH_COUNT };
    Batch batches[BATCH_COUNT] = {[CARRIED] = solution->vorticity[CARRIED],
                                  [SHEET] = solution->vorticity[SHEET],
                                  [FAR_WAKE] = wake_sources(context->comm, &induction->wake)};
    TRY(boundaries_bound_sheets(solution->boundaries, context->counters->time, &batches[BOUND]));

    enum { VARIANCE = MOMENT_COUNT, PARTICLES, WAKE_1, WAKE_2, SUM_COUNT };
    ExactSum sums[SUM_COUNT] = {0};
    const Complex origin = origin_of(domain);
    // An enclosure's sheet is rounded too, however far from it most particles are.
    const double wall_arm =
        domain_has_enclosure(domain) ? bounds_extent(domain->solids->bounding_box) / 2 : 0;
    for (int b = 0; b < BATCH_COUNT; b++)
        for (int64_t i = 0; i < batches[b].count; i++) {
            const Complex offset = complex_of(batches[b].x1[i], batches[b].x2[i]) - origin;
            const double gamma = batches[b].gamma[i];
            add_moments(sums, offset, gamma);
            const double arm_squared =
                modulus_squared(balanced_part(domain, NOISE_PER_PARTICLE * left_of(offset)));
            if (b < SET_COUNT)
                exact_add(&sums[VARIANCE], square(gamma) * (arm_squared + square(wall_arm)));
        }
    exact_add(&sums[PARTICLES], (double)(batches[CARRIED].count + batches[SHEET].count));
    if (induction->wake.count > 0)
        wake_add_vortex_force(&induction->wake, induction->zone, induction->kernel,
                              (Batches){batches, FAR_WAKE}, &sums[WAKE_1], nodes,
                              &context->comm->error);
    exact_allreduce(context->comm, sums, SUM_COUNT);
    *sample = (ImpulseSample){
        moments_of(sums), complex_of(exact_value(sums[WAKE_1]), exact_value(sums[WAKE_2])),
        sqrt(exact_value(sums[VARIANCE]) / max(exact_value(sums[PARTICLES]), 1))};
    return comm_check_error(context->comm);
}

Status impulse_of_source(const Solution *solution, VorticityMoments *rate) {
    const StepContext *context = solution->context;
    const Flow *flow = context->flow;
    const double time = context->counters->time;
    const Complex origin = origin_of(&flow->domain);
    ExactSum sums[MOMENT_COUNT] = {0};
    Source *source = solution->population->sources[VOLUME_SOURCE];
    if (source->has_rate) {
        const Cells *cells;
        TRY(source->ops->rate(source, 1, time, &cells));
        for (int64_t c = 0; c < cells->count; c++) {
            const Cell *cell = &cells->cell[c];
            add_moments(sums, complex_of(cell->x1, cell->x2) - origin,
                        cells->amount[c] * cell_fluid_fraction(cell, &flow->domain));
        }
        exact_allreduce(context->comm, sums, MOMENT_COUNT);
    }
    const Segments *panels = &flow->surfaces->panels;
    for (int64_t p = 0; vector_exists(flow->source.vector) && p < panels->count; p++) {
        const Segment *panel = &panels->segment[p];
        add_moments(sums, segment_middle(panel) - origin,
                    panel->length * mean_tangential(panel, flow->source.vector, time, &(Error){0}));
    }
    *rate = moments_of(sums);
    return OK;
}

BoundaryForce boundary_force(const Solution *solution, double *pressure) {
    const Flow *flow = solution->context->flow;
    const Surfaces *surfaces = flow->surfaces;
    const WallState *state = &solution->boundaries->surfaces;
    const double wall_drag = flat_wall_drag(flow, &solution->boundaries->wall);
    BoundaryForce total = {wall_drag, fabs(wall_drag)};
    for (int s = 0; s < surfaces->count; s++) {
        const Complex force = surface_load(flow, state, s).force;
        total.force += force;
        total.scale += sqrt(modulus_squared(force));
        surface_pressure(surfaces, state, s, pressure);
    }
    double traction = 0;
    for (int64_t p = 0; p < surfaces->panels.count; p++)
        traction += (sqrt(square(pressure[p]) + square(flow->nu * state->theta[p])) +
                     square(state->history[p].speed) / 2) *
                    surfaces->panels.segment[p].length;
    total.scale = max(total.scale, TRACTION_FRACTION * traction);
    return total;
}
