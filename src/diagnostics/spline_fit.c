#include "diagnostics/spline_fit.h"

#include "base/cost_model.h"
#include "diagnostics/clusters.h"
#include "diagnostics/noise_estimate.h"

enum { SAMPLING_MARGIN = 24 };

FitField fit_field_of(const Solution *solution) {
    const Flow *flow = solution->context->flow;
    FitField field = {solution->context,
                      flow->domain.period,
                      domain_has_wall(&flow->domain),
                      2 * hypot(bounds_width(flow->box), bounds_height(flow->box)),
                      solution->population->sets,
                      {{0}}};
    for (int b = 0; b < VORTICITY_BATCHES; b++)
        field.batches[b] = solution->vorticity[b];
    // The first sheet has no thickness: it is a jump in velocity, and no part of a field ω.
    if (solution->context->counters->step == 0) field.batches[SHEET].count = 0;
    return field;
}

// The particles to be fitted, and the grid that would cover them all.
typedef struct {
    const FitField *field;
    Comm *comm;
    Projection *projection;
    const Batch *batches; // VORTICITY_BATCHES of them, all in the fluid
    ProjectionSetup global;
} FitProblem;

static Status problem_of(Fit *fit, const FitField *field, FitProblem *problem) {
    const Method *method = field->context->method;
    *problem = (FitProblem){.field = field,
                            .comm = field->context->comm,
                            .projection = &fit->projection,
                            .batches = fit->folded.batch};
    TRY(images_fold(problem->comm, field->period, field->has_wall,
                    (Batches){field->batches, VORTICITY_BATCHES}, &fit->folded));
    const PointStats stats = fit->folded.stats;
    // The splines resolve the blob, but are no finer than a lattice, which would alias.
    const double finest =
        max(method->blob / 2, method->lattice_n[0] > 0 ? method->lattice_h[0] : 0);
    problem->global = (ProjectionSetup){stats.all,
                                        stats.mine,
                                        max(finest, method->lattice_h[1]),
                                        max(finest, method->lattice_h[2]),
                                        field->period,
                                        false,
                                        2 * stats.circulation_bound,
                                        !field->has_wall,
                                        field->far};
    return OK;
}

static Status project(const FitProblem *problem, ProjectionSetup setup) {
    Comm *comm = problem->comm;
    Projection *projection = problem->projection;
    TRY(projection_begin(comm, projection, setup));
    for (const Batch *batch = problem->batches; batch < problem->batches + VORTICITY_BATCHES;
         batch++) {
        spline_spread(&projection->grid, projection->mine, batch, projection->scale,
                      projection->nodes);
        comm_log_work(comm, WORK_PROJECTION_SPREAD_PER_PARTICLE * (double)batch->count);
    }
    projection_end(comm, projection);
    return OK;
}

static Status project_noise(const FitProblem *problem, ProjectionSetup setup) {
    const StepContext *context = problem->field->context;
    const double reach = noise_reach(context);
    if (reach > 0) {
        const Bounds reached =
            bounds_expand(setup.all, setup.period > 0 && !setup.is_local ? INFINITY : reach, reach);
        const Domain plain = {setup.period,
                              .fluid = setup.has_no_wall ? FLUID_EVERYWHERE : FLUID_BELOW};
        setup.mine = setup.all = bounds_intersect(reached, domain_bounds(&plain));
    }
    TRY(projection_begin(problem->comm, problem->projection, setup));
    for (int set = 0; set < SET_COUNT; set++) {
        const Particles *particles = &problem->field->sets[set];
        noise_spread(context, particles, set, problem->projection);
        comm_log_work(problem->comm, WORK_NOISE_SPREAD_PER_PARTICLE * (double)particles->count);
    }
    projection_end(problem->comm, problem->projection);
    return OK;
}

static Status integrate(const FitProblem *problem, ProjectionSetup setup, Integrals *integrals) {
    TRY(project(problem, setup));
    *integrals = projection_integrals(problem->comm, problem->projection);
    return OK;
}

// Adds one cluster's integrals. Noise grows as the splines get closer, so they are coarsened while
// noise is most of the enstrophy, when subtracting it would leave little meaning.
static Status add_cluster(const FitProblem *problem, ProjectionSetup setup,
                          VorticityIntegrals *sum) {
    Integrals all, noise = {0};
    for (int attempt = 0; attempt == 0 || (attempt < 6 && noise.enstrophy > 0.6 * all.enstrophy);
         attempt++) {
        TRY(integrate(problem, setup, &all));
        if (!problem->field->sets || !noise_can_be_estimated(problem->field->context)) break;
        TRY(project_noise(problem, setup));
        noise = projection_integrals(problem->comm, problem->projection);
        setup.h1 *= 2;
        setup.h2 *= 2;
    }
    noise.circulation = 0;
    integrals_add(&sum->flow, all, 1);
    integrals_add(&sum->flow, noise, -1);
    integrals_add(&sum->noise, noise, 1);
    return OK;
}

// Adds the interaction energy of two parts: the energy of both on a coarse grid, minus that of each
// alone. Each part's own energy comes from its fine grid.
static Status add_interaction(const FitProblem *problem, const ClusterSplit *split,
                              VorticityIntegrals *sum) {
    for (int part = 0; part < 3; part++) {
        ProjectionSetup coarse = part < 2 ? split->parts[part] : split->parent;
        Integrals integrals;
        coarse.h1 = coarse.h2 = split->spacing;
        TRY(integrate(problem, coarse, &integrals));
        integrals.enstrophy = integrals.circulation = integrals.stretching = 0;
        integrals_add(&sum->flow, integrals, part < 2 ? -1 : 1);
    }
    return OK;
}

Status fit_integrals(Fit *fit, const FitField *field, double coarseness,
                     VorticityIntegrals *integrals) {
    FitProblem problem;
    Clusters clusters;
    *integrals = (VorticityIntegrals){0};
    TRY(problem_of(fit, field, &problem));
    clusters_find(problem.comm, &fit->folded, problem.global, noise_reach(field->context),
                  &clusters);
    for (int c = 0; c < clusters.count; c++) {
        ProjectionSetup setup = clusters.parts[c];
        setup.h1 *= coarseness;
        setup.h2 *= coarseness;
        TRY(add_cluster(&problem, setup, integrals));
    }
    for (int c = 0; c + 1 < clusters.count; c++)
        TRY(add_interaction(&problem, &clusters.splits[c], integrals));
    integrals->flow.energy = max(integrals->flow.energy, 0);
    integrals->flow.enstrophy = max(integrals->flow.enstrophy, 0);
    return OK;
}

// Whether the flow starts from sparse point vortices that are still narrower than the splines.
static bool has_unresolved_points(const StepContext *context, ProjectionSetup setup) {
    const Flow *flow = context->flow;
    const double cell = setup.h1 * setup.h2;
    return flow->vortex_count > 0 && 4 * flow->nu * context->counters->time < 1.5 * cell &&
           (double)flow->vortex_count * cell < 0.1 * bounds_area(flow->box);
}

Status fit_sample(Fit *fit, const FitField *field, Batch points) {
    FitProblem problem;
    Clusters clusters;
    TRY(problem_of(fit, field, &problem));
    double *values =
        buffer_reserve(&problem.comm->error, &fit->values, 2 * points.count, sizeof *values);
    TRY(comm_check_error(problem.comm));
    // The fit is local, so only the particles around the points need to be on its grid.
    ProjectionSetup near = problem.global;
    const Bounds wanted =
        bounds_allreduce(problem.comm, bounds_of(points.x1, points.x2, points.count));
    near.all = bounds_intersect(
        near.all, bounds_expand(wanted, near.period > 0 ? INFINITY : SAMPLING_MARGIN * near.h1,
                                SAMPLING_MARGIN * near.h2));
    clusters_find(problem.comm, &fit->folded, near, 0, &clusters);
    const Batch of_cluster =
        targets_at(points.count, points.x1, points.x2, values, values + points.count);
    for (int64_t i = 0; i < points.count; i++)
        points.u1[i] = 0;
    for (int c = 0; c < clusters.count; c++) {
        TRY(project(&problem, clusters.parts[c]));
        TRY(projection_sample(problem.comm, problem.projection,
                              has_unresolved_points(field->context, near), &of_cluster));
        for (int64_t i = 0; i < points.count; i++)
            points.u1[i] += values[i];
    }
    return OK;
}

void fit_release(Fit *fit) {
    folded_release(&fit->folded);
    projection_release(&fit->projection);
    buffer_release(&fit->values);
}
