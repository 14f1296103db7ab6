#include "measure/vorticity.h"

#include "measure/noise.h"

enum { DEPTH_BINS = 64, SAMPLING_MARGIN = 24 };
static const double NODES_WORTH_SAVING = 1 << 17;

// What is projected, and how.
typedef struct {
    const Solution *solution;
    Team *team;
    Projection *projection;
    const Batch *batches; // VORTICITY_BATCHES of them, all in the fluid
    ProjectionSetup whole;
} Subject;

static Status subject_of(VorticityFit *fit, const Solution *solution, Subject *subject) {
    const Method *method = solution->context->method;
    const double period = solution->context->flow->domain.period;
    *subject = (Subject){.solution = solution,
                         .team = solution->context->team,
                         .projection = &fit->projection,
                         .batches = fit->folded.batch};
    Solution field = *solution;
    // The first sheet has no thickness: it is a jump in velocity, and no part of a field ω.
    if (solution->state->counters.step == 0) field.vorticity[SHEET].count = 0;
    TRY(images_fold(subject->team, period, (Batches){field.vorticity, VORTICITY_BATCHES},
                    &fit->folded));
    const PointStats stats = fit->folded.stats;
    // The splines resolve what the blob does, but no finer than a lattice, which would alias.
    const double finest =
        max(method->blob / 2, method->lattice_n[0] > 0 ? method->lattice_h[0] : 0);
    subject->whole = (ProjectionSetup){stats.all,
                                       stats.mine,
                                       max(finest, method->lattice_h[1]),
                                       max(finest, method->lattice_h[2]),
                                       period,
                                       2 * stats.circulation_bound};
    return OK;
}

static Status project(const Subject *subject, ProjectionSetup setup) {
    Team *team = subject->team;
    Projection *projection = subject->projection;
    TRY(projection_begin(team, projection, setup));
    for (const Batch *batch = subject->batches; batch < subject->batches + VORTICITY_BATCHES;
         batch++) {
        spline_spread(&projection->grid, projection->mine, batch, projection->scale,
                      projection->nodes);
        team_count_work(team, 70 * (double)batch->count);
    }
    return projection_end(team, projection);
}

static Status project_noise(const Subject *subject, ProjectionSetup setup) {
    const StepContext *context = subject->solution->context;
    const double reach = noise_reach(context);
    if (reach > 0) {
        const Bounds reached = bounds_widen(setup.all, setup.period > 0 ? INFINITY : reach, reach);
        setup.mine = setup.all = bounds_meet(reached, domain_bounds(&context->flow->domain));
    }
    TRY(projection_begin(subject->team, subject->projection, setup));
    for (int set = 0; set < SET_COUNT; set++) {
        const Particles *particles = &subject->solution->state->sets[set];
        noise_spread(context, particles, set, subject->projection);
        team_count_work(subject->team, 80 * (double)particles->count);
    }
    return projection_end(subject->team, subject->projection);
}

static Status add_integrals(const Subject *subject, ProjectionSetup setup, Integrals *sum) {
    Team *team = subject->team;
    Integrals all, noise = {0};
    TRY(project(subject, setup));
    TRY(projection_integrals(team, subject->projection, &all));
    if (noise_can_be_estimated(subject->solution->context)) {
        TRY(project_noise(subject, setup));
        TRY(projection_integrals(team, subject->projection, &noise));
    }
    sum->energy += max(0, all.energy - noise.energy);
    sum->enstrophy += max(0, all.enstrophy - noise.enstrophy);
    sum->circulation += all.circulation;
    return OK;
}

// The particles above and below the widest range of depths that has none.
static void split_at_gap(const Subject *subject, ProjectionSetup bands[2]) {
    const Bounds all = subject->whole.all;
    const double per_bin = (DEPTH_BINS - 0.5) / bounds_height(all);
    Bounds bins[DEPTH_BINS];
    for (int b = 0; b < DEPTH_BINS; b++)
        bins[b] = NO_BOUNDS;
    for (const Batch *batch = subject->batches; batch < subject->batches + VORTICITY_BATCHES;
         batch++)
        for (int64_t i = 0; i < batch->count; i++) {
            Bounds *bin = &bins[(int)((all.high2 - batch->x2[i]) * per_bin)];
            *bin = bounds_add(*bin, wrap(batch->x1[i], subject->whole.period), batch->x2[i]);
        }
    bounds_share_all(subject->team, bins, DEPTH_BINS);
    int cut = 0;
    for (int b = 0, run = 0, widest = 0; b < DEPTH_BINS; b++) {
        run = bounds_empty(bins[b]) ? run + 1 : 0;
        if (run <= widest) continue;
        widest = run;
        cut = b;
    }
    bands[0] = bands[1] = subject->whole;
    bands[0].all = bands[1].all = NO_BOUNDS;
    for (int b = 0; b < DEPTH_BINS; b++)
        bands[b > cut].all = bounds_join(bands[b > cut].all, bins[b]);
}

// The energy that two bands have together, beyond their own. It needs only a coarse grid.
static Status add_interaction(const Subject *subject, const ProjectionSetup bands[2],
                              Integrals *sum) {
    ProjectionSetup coarse = subject->whole;
    coarse.h1 = coarse.h2 = (bands[0].all.low2 - bands[1].all.high2) / 8;
    for (int part = 0; part < 3; part++) {
        Integrals integrals;
        coarse.mine =
            part < 2 ? bounds_meet(subject->whole.mine, bands[part].all) : subject->whole.mine;
        TRY(project(subject, coarse));
        TRY(projection_integrals(subject->team, subject->projection, &integrals));
        sum->energy += part < 2 ? -integrals.energy : integrals.energy;
    }
    return OK;
}

// A small vortex far from a long wall layer leaves most of one grid empty, so those get one each.
Status vorticity_integrals(VorticityFit *fit, const Solution *solution, Integrals *integrals) {
    Subject subject;
    *integrals = (Integrals){0};
    TRY(subject_of(fit, solution, &subject));
    const ProjectionSetup whole = subject.whole;
    if (bounds_empty(whole.all)) return OK;
    if (projection_nodes(whole) < NODES_WORTH_SAVING ||
        bounds_height(whole.all) < DEPTH_BINS * whole.h2)
        return add_integrals(&subject, whole, integrals);
    ProjectionSetup bands[2];
    split_at_gap(&subject, bands);
    const double gap = bands[0].all.low2 - bands[1].all.high2;
    if (gap < max(bounds_height(whole.all) / 3, 2 * noise_reach(solution->context)))
        return add_integrals(&subject, whole, integrals);
    TRY(add_integrals(&subject, bands[0], integrals));
    TRY(add_integrals(&subject, bands[1], integrals));
    return add_interaction(&subject, bands, integrals);
}

Status vorticity_sample(VorticityFit *fit, const Solution *solution, Batch points) {
    Subject subject;
    batch_clear(&points);
    TRY(subject_of(fit, solution, &subject));
    // The fit is local, so only the particles around the points need to be on its grid.
    ProjectionSetup setup = subject.whole;
    const Bounds wanted = bounds_share(subject.team, bounds_of(points.x1, points.x2, points.count));
    setup.all = bounds_meet(
        setup.all, bounds_widen(wanted, setup.period > 0 ? INFINITY : SAMPLING_MARGIN * setup.h1,
                                SAMPLING_MARGIN * setup.h2));
    if (bounds_empty(setup.all)) return OK;
    TRY(project(&subject, setup));
    return projection_sample(subject.team, subject.projection, &points);
}

void vorticity_fit_release(VorticityFit *fit) {
    folded_release(&fit->folded);
    projection_release(&fit->projection);
}
