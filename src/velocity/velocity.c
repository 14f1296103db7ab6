#include "velocity/velocity.h"

#include "velocity/direct.h"
#include "velocity/fmm.h"
#include "velocity/mesh.h"

struct Velocity {
    Team *team;
    VelocitySetup setup;
    Evaluator latest;
    Sample sample;
    Cloud cloud;
    Tree tree;
    FmmStorage fmm;
    Mesh mesh;
};

// A way to do one sum. A mesh covers `core`, and the multipole method does what lies outside it.
typedef struct {
    Evaluator evaluator;
    Bounds core;
    double cost; // in τ, for all ranks together
} Plan;

Status velocity_create(Team *team, VelocitySetup setup, Velocity **velocity) {
    if (!setup.kernels) setup.kernels = kernels_available(0);
    *velocity = allocate(&team->error, 1, sizeof **velocity);
    if (*velocity) **velocity = (Velocity){.team = team, .setup = setup};
    return team_agree(team);
}

void velocity_destroy(Velocity *velocity) {
    if (!velocity) return;
    sample_release(&velocity->sample);
    cloud_release(&velocity->cloud);
    tree_release(&velocity->tree);
    fmm_release(&velocity->fmm);
    mesh_release(&velocity->mesh);
    free(velocity);
}

Evaluator velocity_evaluator(const Velocity *velocity) {
    return velocity->latest;
}

static Plan cheaper(Plan a, Plan b) {
    return b.cost < a.cost ? b : a;
}

// The multipole method's cost for the points outside `core`.
static double cost_outside(const Velocity *velocity, const Census *census, Bounds core) {
    const Sample *sample = &velocity->sample;
    double outside = 0, neighbours = 0;
    for (const Specimen *s = sample->specimens; s < sample->specimens + sample->count; s++)
        if (!bounds_hold(core, s->x1, s->x2)) {
            outside += 1;
            neighbours += s->neighbours;
        }
    const double each = census->points / (double)sample->count;
    return fmm_cost(&velocity->setup.law, outside * each, neighbours * each);
}

// Weighs the multipole method, and meshes that leave it the outermost points.
static Status consider_the_spread(Velocity *velocity, Batches batches, const Census *census,
                                  int64_t refinement, Plan *plan) {
    static const double TRIMS[] = {0, 0.004, 0.03, 0.2}, TWO_MORE_TREES = 1200,
                        LEAST_WORTH_TRIMMING = 1e7;
    const Law *law = &velocity->setup.law;
    TRY(sample_take(velocity->team, &velocity->sample, law, batches, census));
    if (velocity->sample.count == 0) return OK; // only piles of coincident points can hide
    if (velocity->setup.evaluator == EVALUATOR_AUTO)
        *plan = cheaper(*plan,
                        (Plan){EVALUATOR_FMM, .cost = cost_outside(velocity, census, NO_BOUNDS)});
    for (int t = 0;
         t < COUNT_OF(TRIMS) && plan->cost > LEAST_WORTH_TRIMMING + TWO_MORE_TREES * census->points;
         t++) {
        Bounds core = NO_BOUNDS;
        sample_core(&velocity->sample, TRIMS[t], law->blob, &core, &velocity->team->error);
        TRY(team_agree(velocity->team));
        core = bounds_meet(core, census->all);
        const double cost = mesh_cost(law, core, refinement, census->points) +
                            TWO_MORE_TREES * census->points + cost_outside(velocity, census, core);
        *plan = cheaper(*plan, (Plan){EVALUATOR_MESH, core, cost});
    }
    return OK;
}

static Status choose_plan(Velocity *velocity, Batches batches, const Census *census,
                          int64_t refinement, Plan *plan) {
    const Law *law = &velocity->setup.law;
    const Evaluator wanted = velocity->setup.evaluator;
    *plan = (Plan){wanted == EVALUATOR_DIRECT ? EVALUATOR_DIRECT : EVALUATOR_FMM, .cost = INFINITY};
    if (wanted == EVALUATOR_DIRECT || wanted == EVALUATOR_FMM) return OK;
    *plan = cheaper(*plan, (Plan){EVALUATOR_MESH, census->all,
                                  mesh_cost(law, census->all, refinement, census->points)});
    if (wanted == EVALUATOR_AUTO) {
        const double pairs = census->sources * census->targets * direct_pair_cost(law);
        *plan = cheaper(*plan, (Plan){EVALUATOR_DIRECT, .cost = pairs + 400 * census->points});
    }
    // Asked for a mesh, leave points out of it only when that saves something worth having.
    const double good_enough = wanted == EVALUATOR_MESH ? 1e9 : 0;
    if (plan->cost <= greater(good_enough, fmm_cost(law, census->points, 0))) return OK;
    return consider_the_spread(velocity, batches, census, refinement, plan);
}

static Status sum_by_tree(Velocity *velocity, Evaluator evaluator, Batches batches,
                          const Census *census, Selection selection) {
    Team *team = velocity->team;
    const VelocitySetup *setup = &velocity->setup;
    TRY(cloud_gather(team, &velocity->cloud, &setup->law, batches, census->all, selection));
    if (evaluator == EVALUATOR_DIRECT)
        return direct_sum(team, setup->kernels, &velocity->cloud, &velocity->tree);
    return fmm_sum(team, setup->kernels, &velocity->cloud, &velocity->tree, &velocity->fmm);
}

static Status add_strays(Velocity *velocity, Batches batches, const Census *census, Bounds core) {
    const Bounds all = census->all;
    if (bounds_hold(core, all.low1, all.low2) && bounds_hold(core, all.high1, all.high2)) return OK;
    TRY(sum_by_tree(velocity, EVALUATOR_FMM, batches, census, (Selection){STRAYS_ON_CORE, core}));
    return sum_by_tree(velocity, EVALUATOR_FMM, batches, census, (Selection){ALL_ON_STRAYS, core});
}

Status velocity_sum(Velocity *velocity, Batches batches, MeshShape *shape) {
    const Law *law = &velocity->setup.law;
    Census census;
    TRY(census_take(velocity->team, law->period, batches, &census));
    if (shape->refinement == 0) shape->refinement = mesh_first_refinement(law);
    if (census.circulation_bound == 0) {
        for (int b = 0; b < batches.count; b++)
            batch_clear(&batches.batch[b]);
        return OK;
    }
    // A mesh that misses the tolerance asks for a finer one, which may no longer be the cheapest.
    for (;;) {
        const int64_t tried = shape->refinement;
        Plan plan;
        TRY(choose_plan(velocity, batches, &census, tried, &plan));
        velocity->latest = plan.evaluator;
        if (plan.evaluator != EVALUATOR_MESH)
            return sum_by_tree(velocity, plan.evaluator, batches, &census,
                               (Selection){.pairs = ALL_PAIRS});
        TRY(mesh_sum(velocity->team, &velocity->mesh, law, batches, &census, plan.core, shape));
        if (shape->refinement <= tried) return add_strays(velocity, batches, &census, plan.core);
    }
}
