// The points alone define a binary tree. Each rank takes some of its branches, with their points,
// and learns as much of the others as it needs. So every target meets the same sources in the same
// order on any number of ranks.
#include "velocity/fmm/fmm.h"

#include "velocity/fmm/cost.h"
#include "velocity/fmm/downward_pass.h"
#include "velocity/fmm/essential_tree.h"
#include "velocity/fmm/redistribution.h"

enum { LEAF_SIZE = 60 };
_Static_assert((int)LEAF_SIZE <= (int)CHUNK_SIZE, "a leaf's targets make one chunk");

typedef struct {
    MergedPoints points;
    Top top;
    Redistribution redistribution;
    EssentialTree essential;
    ExpansionTree tree;
    DownwardWorkspace lists;
} Fmm;

// The near field's cost cannot be told without a sample.
static Status fmm_price(const Sum *sum, double ceiling, CostEstimate *price) {
    (void)ceiling;
    *price = (CostEstimate){.cost = sum->sample ? fmm_cost_outside(sum, NO_BOUNDS) : INFINITY};
    return OK;
}

static Status fmm_apply(void *workspace, const Sum *sum, Selection selection, bool *met_tolerance) {
    (void)met_tolerance;
    Fmm *fmm = workspace;
    Comm *comm = sum->comm;
    const OwnPoints *own = &fmm->points.own;
    merged_begin(sum, selection, &fmm->points);
    TRY(top_find(comm, own, LEAF_SIZE, &fmm->top));
    if (fmm->top.count == 0) return OK;
    TRY(redistribute_points(comm, &fmm->top, &fmm->redistribution, &fmm->points));
    fmm->tree.simd = sum->simd;
    fmm->tree.kernel = &own->kernel;
    order_init(&fmm->tree.order, fmm_terms(own->kernel.tolerance));
    TRY(essential_build(comm, &fmm->top, &fmm->points, LEAF_SIZE, &fmm->essential, &fmm->tree));
    downward_pass(comm, &fmm->tree, &fmm->lists);
    redistribute_velocities(comm, &fmm->redistribution, own);
    return comm_check_error(comm);
}

static void *fmm_create(Error *error) {
    return allocate(error, 1, sizeof(Fmm));
}

static void fmm_destroy(void *workspace) {
    Fmm *fmm = workspace;
    merged_release(&fmm->points);
    top_release(&fmm->top);
    redistribution_release(&fmm->redistribution);
    essential_release(&fmm->essential);
    expansion_tree_release(&fmm->tree);
    buffer_release(&fmm->lists.candidates);
    buffer_release(&fmm->lists.far);
    free(fmm);
}

const Evaluator FMM = {
    .create = fmm_create, .cost = fmm_price, .apply = fmm_apply, .destroy = fmm_destroy};
