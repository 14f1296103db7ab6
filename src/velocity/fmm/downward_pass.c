// Each node inherits its parent's local expansion (L2L), adds the well-separated sources (M2L), and
// passes the list of the remaining near sources to its children. A leaf evaluates its expansion
// (L2P) and the multipoles of small sources that are far enough from its box (M2P), and sums the
// rest pair by pair (P2P). With a wall, all this is also done for the node's mirror image.
#include "velocity/fmm/downward_pass.h"

#include "base/cost_model.h"

// This shift stands for all periodic copies that are two or more periods away.
enum { DISTANT_COPIES = 2 };

// A source node, shifted by -1, 0 or 1 periods or by DISTANT_COPIES.
typedef struct {
    int32_t node;
    int16_t shift;
    bool use_m2p; // it is far enough from the target leaf's box for M2P
} Candidate;

typedef struct {
    const ExpansionTree *tree;
    DownwardWorkspace *storage;
    Error *error;
    int64_t candidate_count; // the total length of the near lists on the path from the root
    double pairs, translations;
} Traversal;

// A target node or its mirror image, with its local expansion and its near list.
typedef struct {
    Disc disc;
    Complex local[MAX_TERMS];
    Range near; // a range of the workspace's candidates
} TargetNode;

// The lists into which a target node divides its parent's near list: `far` for M2L, and `near` for
// the rest.
typedef struct {
    const Traversal *traversal;
    TargetNode *target;
    const double *half_size; // half the size of a leaf's box; NULL for an interior node
    FarSource *far;
    Candidate *near;
    int64_t far_count, near_count;
} InteractionLists;

static void report_missing_node(Error *error) {
    fail(error, FAILED,
         "fmm lacks a part of another rank's tree, which is a bug; use -velocity mesh");
}

static void add_far(InteractionLists *lists, const ExpansionNode *source, int shift,
                    Complex offset) {
    const ExpansionTree *tree = lists->traversal->tree;
    const double period = tree->kernel->period;
    if (shift == DISTANT_COPIES)
        m2l_periodic(&tree->order, &(FarSource){source->multipole, offset, source->disc.radius},
                     period, lists->target->disc.radius, lists->target->local);
    else
        lists->far[lists->far_count++] =
            (FarSource){source->multipole, offset - shift * period, source->disc.radius};
}

// Puts a source node in one of the lists, or opens it and classifies its children. Of two nodes
// that are too close, the larger is opened.
static void classify(InteractionLists *lists, int32_t index, int shift) {
    const ExpansionNode *nodes = lists->traversal->tree->node;
    const Disc disc = lists->target->disc;
    const double period = lists->traversal->tree->kernel->period,
                 blob = lists->traversal->tree->kernel->blob;
    for (; nodes[index].multipole; index = nodes[index].children[1]) {
        const ExpansionNode *source = &nodes[index];
        const double radius = source->disc.radius;
        const Complex offset = disc.centre - source->disc.centre;
        const Complex nearest = shift == DISTANT_COPIES
                                    ? complex_of(2 * period - fabs(creal(offset)), cimag(offset))
                                    : offset - shift * period;
        if (well_separated(disc.radius, radius, modulus_squared(nearest), blob)) {
            add_far(lists, source, shift, offset);
            return;
        }
        const bool use_m2p =
            lists->half_size && shift != DISTANT_COPIES &&
            squared_gap(nearest, lists->half_size) >= square(radius + max(radius, blob));
        if (use_m2p || source->is_leaf || (!lists->half_size && radius <= disc.radius)) {
            lists->near[lists->near_count++] = (Candidate){index, (int16_t)shift, use_m2p};
            return;
        }
        if (source->children[0] == NOT_RECEIVED) {
            report_missing_node(lists->traversal->error);
            return;
        }
        classify(lists, source->children[0], shift);
    }
}

// Forms a target's local expansion (L2L and M2L) and its near list. Returns false if memory runs
// out.
static bool form_local_expansion(Traversal *traversal, const TargetNode *parent,
                                 const double *half_size, TargetNode *target) {
    const ExpansionTree *tree = traversal->tree;
    // A list has at most one entry per node and shift. Pages that are never touched cost nothing.
    Candidate *candidates =
        buffer_reserve(traversal->error, &traversal->storage->candidates,
                       traversal->candidate_count + 4 * (int64_t)tree->count, sizeof(Candidate));
    if (!candidates) return false;
    l2l(&tree->order, parent->local, parent->disc, target->disc, target->local);
    InteractionLists lists = {traversal,
                              target,
                              half_size,
                              traversal->storage->far.data,
                              candidates + traversal->candidate_count,
                              0,
                              0};
    for (int64_t c = parent->near.first; c < parent->near.first + parent->near.count; c++)
        classify(&lists, candidates[c].node, candidates[c].shift);
    if (lists.far_count > 0)
        tree->simd->expansions->m2l(&tree->order, lists.far, lists.far_count, target->disc.radius,
                                    target->local);
    target->near = (Range){traversal->candidate_count, lists.near_count};
    traversal->candidate_count += lists.near_count;
    traversal->translations += (double)lists.far_count;
    return true;
}

// Adds the field of one entry of a leaf's near list, by M2P or P2P.
static void add_near(Traversal *traversal, Candidate near, PointBlock *block) {
    const ExpansionTree *tree = traversal->tree;
    const ExpansionNode *source = &tree->node[near.node];
    const double shift = near.shift * tree->kernel->period;
    if (near.use_m2p) {
        tree->simd->expansions->m2p(&tree->order, source->multipole, source->disc.centre + shift,
                                    source->disc.radius, block);
        traversal->pairs += block->count * tree->order.terms;
        return;
    }
    const Tile *tile = near.node < tree->local_tree.count
                           ? tree_tile(&tree->local_tree, &tree->local_tree.nodes[near.node])
                           : source->tile;
    if (!tile) {
        report_missing_node(traversal->error);
        return;
    }
    tree->simd->pairs[tile->single]->open(tile, shift, tree->kernel->blob, block);
    traversal->pairs += block->count * tile->count;
}

static void sum_leaf(Traversal *traversal, const TreeNode *leaf, const TargetNode targets[2]) {
    const ExpansionTree *tree = traversal->tree;
    const MergedPoints *merged = tree->local_tree.merged;
    const Candidate *candidates = traversal->storage->candidates.data;
    int64_t points[POINT_BLOCK_SIZE];
    int count = 0;
    for (int64_t i = leaf->points.first; i < leaf->points.first + leaf->points.count; i++)
        if (merged->origin[i] != NO_ORIGIN) points[count++] = i;
    PointBlock blocks[2];
    for (int mirrored = 0; mirrored < kernel_image_count(tree->kernel); mirrored++) {
        const TargetNode *target = &targets[mirrored];
        block_load(&blocks[mirrored], merged, points, count, mirrored);
        tree->simd->expansions->l2p(&tree->order, target->local, target->disc.centre,
                                    target->disc.radius, &blocks[mirrored]);
        for (int64_t c = 0; c < target->near.count; c++)
            add_near(traversal, candidates[target->near.first + c], &blocks[mirrored]);
    }
    block_store_velocities(blocks, merged, points);
}

static bool traverse(Traversal *traversal, int32_t index, const TargetNode parents[2]) {
    const ExpansionTree *tree = traversal->tree;
    const ExpansionNode *node = &tree->node[index];
    if (!node->has_targets) return true;
    const int64_t candidates_above = traversal->candidate_count;
    const TreeNode *leaf = node->is_leaf ? &tree->local_tree.nodes[index] : NULL;
    const double half_size[2] = {leaf ? leaf->tile.half_size[0] * tree->kernel->blob : 0,
                                 leaf ? leaf->tile.half_size[1] * tree->kernel->blob : 0};
    TargetNode targets[2];
    for (int mirrored = 0; mirrored < kernel_image_count(tree->kernel); mirrored++) {
        targets[mirrored].disc =
            (Disc){mirrored ? conj(node->disc.centre) : node->disc.centre, node->disc.radius};
        if (!form_local_expansion(traversal, &parents[mirrored], leaf ? half_size : NULL,
                                  &targets[mirrored]))
            return false;
    }
    if (leaf)
        sum_leaf(traversal, leaf, targets);
    else if (!traverse(traversal, node->children[0], targets) ||
             !traverse(traversal, node->children[1], targets))
        return false;
    traversal->candidate_count = candidates_above;
    return true;
}

void downward_pass(Comm *comm, const ExpansionTree *tree, DownwardWorkspace *lists) {
    Traversal traversal = {tree, lists, .error = &comm->error};
    buffer_reserve(&comm->error, &lists->far, 3 * (int64_t)tree->count / 2 + 3, sizeof(FarSource));
    Candidate *candidates = buffer_reserve(&comm->error, &lists->candidates, 4, sizeof(Candidate));
    if (comm->error.status != OK) return;
    for (int shift = -1; shift <= DISTANT_COPIES; shift++)
        if (shift == 0 || tree->kernel->period > 0)
            candidates[traversal.candidate_count++] =
                (Candidate){tree->root, (int16_t)shift, false};
    const Disc root = tree->node[tree->root].disc;
    const Range all = {0, traversal.candidate_count};
    const TargetNode targets[2] = {{.disc = root, .near = all},
                                   {.disc = {conj(root.centre), root.radius}, .near = all}};
    traverse(&traversal, tree->root, targets);
    const double per_m2l =
        WORK_FMM_PER_M2L + WORK_FMM_M2L_PER_TERM_SQUARED * square(tree->order.terms);
    comm_log_work(comm, WORK_FMM_PER_PAIR * traversal.pairs + per_m2l * traversal.translations);
}
