// The stages of the FMM: sort, partition the tree, redistribute the points, build the locally
// essential tree (with the upward pass), run the downward pass, and return the velocities.
#include "velocity/fmm/fmm.h"

#include "velocity/fmm/cost.h"
#include "velocity/fmm/downward_pass.h"
#include "velocity/fmm/essential_tree.h"
#include "velocity/fmm/redistribution.h"

enum { LEAF_SIZE = 60 };
_Static_assert((int)LEAF_SIZE <= (int)POINT_BLOCK_SIZE, "a leaf's targets fit in one block");

typedef struct {
    MergedPoints points;
    GlobalTree global;
    Redistribution redistribution;
    EssentialTree essential;
    ExpansionTree tree;
    DownwardWorkspace lists;
} Fmm;

// The cost of the near field cannot be estimated without a sample of the points.
static Status fmm_estimate_cost(const Sum *sum, double best_cost, CostEstimate *estimate) {
    (void)best_cost;
    *estimate = (CostEstimate){.cost = sum->sample ? fmm_cost_outside(sum, NO_BOUNDS) : INFINITY};
    return OK;
}

static Status fmm_apply(void *workspace, const Sum *sum, PairSelection selection,
                        bool *met_tolerance) {
    (void)met_tolerance;
    Fmm *fmm = workspace;
    Comm *comm = sum->comm;
    const LocalPoints *local = &fmm->points.local;
    merged_begin(sum, selection, &fmm->points);
    TRY(partition_tree(comm, local, LEAF_SIZE, &fmm->global));
    if (fmm->global.count == 0) return OK;
    TRY(redistribute_points(comm, &fmm->global, &fmm->redistribution, &fmm->points));
    fmm->tree.simd = sum->simd;
    fmm->tree.kernel = &local->kernel;
    expansion_order_init(&fmm->tree.order, fmm_terms(local->kernel.tolerance));
    TRY(essential_tree_build(comm, &fmm->global, &fmm->points, LEAF_SIZE, &fmm->essential,
                             &fmm->tree));
    downward_pass(comm, &fmm->tree, &fmm->lists);
    redistribute_velocities(comm, &fmm->redistribution, local);
    return comm_check_error(comm);
}

static void *fmm_create(Error *error) {
    return allocate(error, 1, sizeof(Fmm));
}

static void fmm_destroy(void *workspace) {
    Fmm *fmm = workspace;
    merged_release(&fmm->points);
    global_tree_release(&fmm->global);
    redistribution_release(&fmm->redistribution);
    essential_tree_release(&fmm->essential);
    expansion_tree_release(&fmm->tree);
    buffer_release(&fmm->lists.candidates);
    buffer_release(&fmm->lists.far);
    free(fmm);
}

const Evaluator FMM = {
    .create = fmm_create, .cost = fmm_estimate_cost, .apply = fmm_apply, .destroy = fmm_destroy};
