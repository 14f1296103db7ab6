#include "velocity/velocity.h"

#include "base/cost_model.h"
#include "velocity/direct/direct.h"
#include "velocity/fmm/cost.h"
#include "velocity/fmm/fmm.h"
#include "velocity/images.h"
#include "velocity/mesh/mesh.h"

// Costs are estimated in this order. The mesh comes last, because its estimate involves a search
// that a low cost from another evaluator cuts short.
static const Evaluator *const EVALUATORS[EVALUATOR_COUNT] = {
    [EVALUATOR_DIRECT] = &DIRECT, [EVALUATOR_FMM] = &FMM, [EVALUATOR_MESH] = &MESH};

// The FMM accepts any sum, so it takes the pairs that another evaluator declines or leaves.
static const EvaluatorChoice FALLBACK = EVALUATOR_FMM;

// The direct sum is fast for a few targets, but it gathers all the points on every rank. Above this
// many points it is used only if it is requested.
static const double MAX_DIRECT_POINTS = 1e6;

struct Velocity {
    Comm *comm;
    VelocitySetup setup;
    void *workspaces[EVALUATOR_COUNT];
    FoldedPoints folded;
    PointSample sample;
    EvaluatorChoice last;     // the evaluator of the last sum
    EvaluatorChoice reported; // that of the last sum without `keeps_refinement`
    bool last_took_all_pairs;
    SumMethod method;
};

typedef struct {
    EvaluatorChoice evaluator;
    CostEstimate estimate;
} EvaluatorCost;

const SimdKernels *velocity_common_simd(Comm *comm, const SimdKernels *widest) {
    const double bytes = -comm_max(comm, -widest->bytes);
    int which = 0;
    while (simd_kernels(which)->bytes > bytes)
        which++;
    return simd_kernels(which);
}

Status velocity_create(Comm *comm, VelocitySetup setup, Velocity **velocity) {
    if (!setup.simd) setup.simd = simd_kernels(0);
    Velocity *created = *velocity = allocate(&comm->error, 1, sizeof **velocity);
    if (created) *created = (Velocity){.comm = comm, .setup = setup};
    for (int e = 0; created && e < EVALUATOR_COUNT; e++)
        if (EVALUATORS[e]) created->workspaces[e] = EVALUATORS[e]->create(&comm->error);
    return comm_check_error(comm);
}

void velocity_destroy(Velocity *velocity) {
    if (!velocity) return;
    for (int e = 0; e < EVALUATOR_COUNT; e++)
        if (EVALUATORS[e] && velocity->workspaces[e])
            EVALUATORS[e]->destroy(velocity->workspaces[e]);
    folded_release(&velocity->folded);
    sample_release(&velocity->sample);
    free(velocity);
}

EvaluatorChoice velocity_evaluator(const Velocity *velocity) {
    return velocity->reported;
}

SumMethod velocity_method(const Velocity *velocity) {
    return velocity->method;
}

static Status find_cheapest(const Sum *sum, EvaluatorChoice wanted, EvaluatorCost *best) {
    *best = (EvaluatorCost){FALLBACK, {.cost = INFINITY}};
    for (EvaluatorChoice e = 0; e < EVALUATOR_COUNT; e++) {
        if (!EVALUATORS[e] || (wanted != EVALUATOR_AUTO && wanted != e)) continue;
        if (wanted != e && e == EVALUATOR_DIRECT && sum->stats->points > MAX_DIRECT_POINTS)
            continue;
        CostEstimate estimate;
        TRY(EVALUATORS[e]->cost(sum, best->estimate.cost, &estimate));
        if (estimate.cost < best->estimate.cost) *best = (EvaluatorCost){e, estimate};
    }
    return OK;
}

// Costs are first estimated from the points' number and extent. The points are sampled only if the
// FMM might be cheaper than the best of those estimates.
static Status choose_evaluator(Velocity *velocity, Sum sum, EvaluatorChoice wanted,
                               EvaluatorCost *best) {
    const bool is_named = velocity->setup.evaluator != EVALUATOR_AUTO;
    if (wanted != EVALUATOR_AUTO && !EVALUATORS[wanted]->may_decline) {
        *best = (EvaluatorCost){.evaluator = wanted};
        return OK;
    }
    TRY(find_cheapest(&sum, wanted, best));
    if (best->estimate.cost <= max(is_named ? SELECT_NAMED_EVALUATOR_LIMIT : 0,
                                   fmm_cost(sum.kernel, sum.stats->points, 0)))
        return OK;
    TRY(sample_take(sum.comm, &velocity->sample, sum.kernel, sum.batches, sum.stats));
    if (velocity->sample.count == 0) return OK; // this can happen if most points coincide
    sum.sample = &velocity->sample;
    return find_cheapest(&sum, wanted, best);
}

static Status apply(Velocity *velocity, EvaluatorChoice evaluator, const Sum *sum,
                    PairSelection selection, bool *met_tolerance) {
    *met_tolerance = true;
    return EVALUATORS[evaluator]->apply(velocity->workspaces[evaluator], sum, selection,
                                        met_tolerance);
}

// A workspace never shrinks, and the frames of one run may take different evaluators. So a sum that
// samples a large grid first frees the others' workspaces, which may be as large as its own.
static Status free_other_workspaces(Velocity *velocity, EvaluatorChoice kept) {
    for (EvaluatorChoice e = 0; e < EVALUATOR_COUNT; e++) {
        if (!EVALUATORS[e] || e == kept) continue;
        void *empty = EVALUATORS[e]->create(&velocity->comm->error);
        if (!empty) break;
        EVALUATORS[e]->destroy(velocity->workspaces[e]);
        velocity->workspaces[e] = empty;
    }
    return comm_check_error(velocity->comm);
}

// Repeats the choice until the tolerance is met: a refined mesh may no longer be the cheapest.
static Status evaluate(Velocity *velocity, EvaluatorChoice wanted, bool is_one_off, Sum *sum) {
    EvaluatorCost chosen;
    bool met_tolerance;
    do {
        TRY(choose_evaluator(velocity, *sum, wanted, &chosen));
        if (is_one_off && velocity_is_large_sampling(sum->stats->sources, sum->stats->targets))
            TRY(free_other_workspaces(velocity, chosen.evaluator));
        const bool takes_all = chosen.estimate.selection.pairs == ALL_PAIRS;
        sum->same_sources &=
            chosen.evaluator == velocity->last && takes_all && velocity->last_took_all_pairs;
        velocity->last = chosen.evaluator;
        velocity->last_took_all_pairs = takes_all;
        velocity->method = (SumMethod){
            chosen.evaluator, chosen.evaluator == EVALUATOR_MESH ? sum->shape->refinement : 0};
        TRY(apply(velocity, chosen.evaluator, sum, chosen.estimate.selection, &met_tolerance));
    } while (!met_tolerance);
    if (velocity->last_took_all_pairs) return OK;
    const Bounds box = chosen.estimate.selection.box;
    TRY(apply(velocity, FALLBACK, sum, (PairSelection){OUTLIERS_ON_INLIERS, box}, &met_tolerance));
    return apply(velocity, FALLBACK, sum, (PairSelection){ALL_ON_OUTLIERS, box}, &met_tolerance);
}

Status velocity_sum(Velocity *velocity, SumRequest request) {
    const BiotSavart *kernel = &velocity->setup.kernel;
    FoldedPoints *folded = &velocity->folded;
    TRY(images_fold(velocity->comm, kernel->period, kernel->kind != KERNEL_FREE, request.batches,
                    folded));
    const SumMethod imposed = request.imposed;
    if (imposed.refinement > 0) request.shape->refinement = imposed.refinement;
    if (request.shape->refinement == 0) request.shape->refinement = mesh_first_refinement(kernel);
    const bool keeps_refinement =
        imposed.refinement > 0 || (request.keeps_refinement && request.shape->is_checked);
    request.shape->is_checked = false;
    velocity->method = (SumMethod){0};
    if (folded->stats.circulation_bound == 0) {
        for (int b = 0; b < request.batches.count; b++)
            batch_clear(&request.batches.batch[b]);
        return OK;
    }
    const double max_nodes = velocity->setup.evaluator == EVALUATOR_AUTO
                                 ? mesh_max_nodes(folded->stats.points, request.is_one_off)
                                 : INFINITY;
    const EvaluatorChoice wanted = imposed.evaluator != EVALUATOR_AUTO
                                       ? (EvaluatorChoice)imposed.evaluator
                                       : velocity->setup.evaluator;
    TRY(evaluate(velocity, wanted, request.is_one_off,
                 &(Sum){.comm = velocity->comm,
                        .kernel = kernel,
                        .simd = velocity->setup.simd,
                        .batches = folded->batches,
                        .stats = &folded->stats,
                        .shape = request.shape,
                        .same_sources = request.same_sources,
                        .keeps_refinement = keeps_refinement,
                        .max_nodes = max_nodes}));
    images_unfold(kernel, request.batches, folded);
    request.shape->is_checked = velocity->last == EVALUATOR_MESH;
    if (request.keeps_refinement) return OK;
    velocity->reported = velocity->last;
    // The mesh coarsens only when it is used, so one that was refined too far would never be chosen
    // again. Relax its refinement towards the initial value instead.
    if (request.smooths_out && velocity->last != EVALUATOR_MESH)
        request.shape->refinement =
            min(request.shape->refinement,
                (3 * request.shape->refinement + mesh_first_refinement(kernel)) / 4);
    return OK;
}
