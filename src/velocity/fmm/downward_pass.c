// A node takes over its parent's local expansion (L2L), adds the well-separated sources (M2L), and
// hands down a list of those that are still too close. A leaf evaluates its expansion (L2P) and the
// multipoles of small sources that are clear of it (M2P), and sums the rest pair by pair (P2P). All
// this is done for a node and for its mirror image.
#include "velocity/fmm/downward_pass.h"

#include "base/cost_model.h"

enum { DISTANT_SHIFTS = 2 };

// A source node moved by -1, 0 or 1 periods, or by all the DISTANT_SHIFTS.
typedef struct {
    int32_t node;
    int16_t shift;
    bool is_clear; // of a leaf
} Candidate;

typedef struct {
    const ExpansionTree *tree;
    DownwardWorkspace *storage;
    Error *error;
    int64_t candidate_count; // the lists of all the nodes on the path from the root
    double pairs, translations;
} Descent;

// A node or its mirror image, with its local expansion and the sources that are too close for that.
typedef struct {
    Disc disc;
    Complex local[MAX_TERMS];
    Range close; // candidates
} TargetNode;

// Sorts the sources that are handed to a target into those for M2L and those that stay close. The
// larger of two nodes is the one that is opened.
typedef struct {
    const Descent *descent;
    TargetNode *target;
    const double *halves; // of a leaf's rectangle; NULL in any other node
    FarSource *far;
    Candidate *close;
    int64_t far_count, close_count;
} InteractionLists;

static void report_unseen(Error *error) {
    fail(error, FAILED,
         "fmm lacks a part of another rank's tree, which is a bug; use -velocity mesh");
}

static void add_far(InteractionLists *lists, const ExpansionNode *source, int shift,
                    Complex offset) {
    const ExpansionTree *tree = lists->descent->tree;
    const double period = tree->kernel->period;
    if (shift == DISTANT_SHIFTS)
        m2l_periodic(&tree->order, &(FarSource){source->multipole, offset, source->disc.radius},
                     period, lists->target->disc.radius, lists->target->local);
    else
        lists->far[lists->far_count++] =
            (FarSource){source->multipole, offset - shift * period, source->disc.radius};
}

static void classify(InteractionLists *lists, int32_t at, int shift) {
    const ExpansionNode *nodes = lists->descent->tree->node;
    const Disc disc = lists->target->disc;
    const double period = lists->descent->tree->kernel->period,
                 blob = lists->descent->tree->kernel->blob;
    for (; nodes[at].multipole; at = nodes[at].children[1]) {
        const ExpansionNode *source = &nodes[at];
        const double radius = source->disc.radius;
        const Complex offset = disc.centre - source->disc.centre;
        const Complex nearest = shift == DISTANT_SHIFTS
                                    ? complex_of(2 * period - fabs(creal(offset)), cimag(offset))
                                    : offset - shift * period;
        if (well_separated(disc.radius, radius, modulus_squared(nearest), blob)) {
            add_far(lists, source, shift, offset);
            return;
        }
        const bool is_clear =
            lists->halves && shift != DISTANT_SHIFTS &&
            squared_gap(nearest, lists->halves) >= square(radius + max(radius, blob));
        if (is_clear || source->is_leaf || (!lists->halves && radius <= disc.radius)) {
            lists->close[lists->close_count++] = (Candidate){at, (int16_t)shift, is_clear};
            return;
        }
        if (source->children[0] == UNSEEN) {
            report_unseen(lists->descent->error);
            return;
        }
        classify(lists, source->children[0], shift);
    }
}

// L2L and M2L. False if memory runs out.
static bool form_local(Descent *descent, const TargetNode *parent, const double *halves,
                       TargetNode *target) {
    const ExpansionTree *tree = descent->tree;
    // No list is longer than the tree, once for each shift. Pages that are not used cost nothing.
    Candidate *candidates =
        buffer_reserve(descent->error, &descent->storage->candidates,
                       descent->candidate_count + 4 * (int64_t)tree->count, sizeof(Candidate));
    if (!candidates) return false;
    l2l(&tree->order, parent->local, parent->disc, target->disc, target->local);
    InteractionLists lists = {
        descent, target, halves, descent->storage->far.data, candidates + descent->candidate_count,
        0,       0};
    for (int64_t c = parent->close.first; c < parent->close.first + parent->close.count; c++)
        classify(&lists, candidates[c].node, candidates[c].shift);
    if (lists.far_count > 0)
        tree->simd->expansions->m2l(&tree->order, lists.far, lists.far_count, target->disc.radius,
                                    target->local);
    target->close = (Range){descent->candidate_count, lists.close_count};
    descent->candidate_count += lists.close_count;
    descent->translations += (double)lists.far_count;
    return true;
}

// M2P or P2P.
static void add_close(Descent *descent, Candidate close, Chunk *chunk) {
    const ExpansionTree *tree = descent->tree;
    const ExpansionNode *source = &tree->node[close.node];
    const double shift = close.shift * tree->kernel->period;
    if (close.is_clear) {
        tree->simd->expansions->m2p(&tree->order, source->multipole, source->disc.centre + shift,
                                    source->disc.radius, chunk);
        descent->pairs += chunk->count * tree->order.terms;
        return;
    }
    const Tile *tile = close.node < tree->own.count
                           ? tree_tile(&tree->own, &tree->own.nodes[close.node])
                           : source->tile;
    if (!tile) {
        report_unseen(descent->error);
        return;
    }
    tree->simd->pairs[tile->single]->open(tile, shift, tree->kernel->blob, chunk);
    descent->pairs += chunk->count * tile->count;
}

static void sum_leaf(Descent *descent, const TreeNode *leaf, const TargetNode targets[2]) {
    const ExpansionTree *tree = descent->tree;
    const MergedPoints *merged = tree->own.merged;
    const Candidate *candidates = descent->storage->candidates.data;
    int64_t points[CHUNK_SIZE];
    int count = 0;
    for (int64_t i = leaf->points.first; i < leaf->points.first + leaf->points.count; i++)
        if (merged->home[i] != NO_HOME) points[count++] = i;
    Chunk chunks[2];
    for (int mirrored = 0; mirrored < kernel_image_count(tree->kernel); mirrored++) {
        const TargetNode *target = &targets[mirrored];
        chunk_load(&chunks[mirrored], merged, points, count, mirrored);
        tree->simd->expansions->l2p(&tree->order, target->local, target->disc.centre,
                                    target->disc.radius, &chunks[mirrored]);
        for (int64_t c = 0; c < target->close.count; c++)
            add_close(descent, candidates[target->close.first + c], &chunks[mirrored]);
    }
    chunk_deliver(chunks, merged, points);
}

static bool descend(Descent *descent, int32_t at, const TargetNode parents[2]) {
    const ExpansionTree *tree = descent->tree;
    const ExpansionNode *node = &tree->node[at];
    if (!node->has_targets) return true;
    const int64_t candidates_above = descent->candidate_count;
    const TreeNode *leaf = node->is_leaf ? &tree->own.nodes[at] : NULL;
    const double halves[2] = {leaf ? leaf->tile.reach[0] * tree->kernel->blob : 0,
                              leaf ? leaf->tile.reach[1] * tree->kernel->blob : 0};
    TargetNode targets[2];
    for (int mirrored = 0; mirrored < kernel_image_count(tree->kernel); mirrored++) {
        targets[mirrored].disc =
            (Disc){mirrored ? conj(node->disc.centre) : node->disc.centre, node->disc.radius};
        if (!form_local(descent, &parents[mirrored], leaf ? halves : NULL, &targets[mirrored]))
            return false;
    }
    if (leaf)
        sum_leaf(descent, leaf, targets);
    else if (!descend(descent, node->children[0], targets) ||
             !descend(descent, node->children[1], targets))
        return false;
    descent->candidate_count = candidates_above;
    return true;
}

void downward_pass(Comm *comm, const ExpansionTree *tree, DownwardWorkspace *lists) {
    Descent descent = {tree, lists, .error = &comm->error};
    buffer_reserve(&comm->error, &lists->far, 3 * (int64_t)tree->count / 2 + 3, sizeof(FarSource));
    Candidate *candidates = buffer_reserve(&comm->error, &lists->candidates, 4, sizeof(Candidate));
    if (comm->error.status != OK) return;
    for (int shift = -1; shift <= DISTANT_SHIFTS; shift++)
        if (shift == 0 || tree->kernel->period > 0)
            candidates[descent.candidate_count++] = (Candidate){tree->root, (int16_t)shift, false};
    const Disc root = tree->node[tree->root].disc;
    const Range all = {0, descent.candidate_count};
    const TargetNode targets[2] = {{.disc = root, .close = all},
                                   {.disc = {conj(root.centre), root.radius}, .close = all}};
    descend(&descent, tree->root, targets);
    const double per_m2l =
        WORK_FMM_PER_M2L + WORK_FMM_M2L_PER_TERM_SQUARED * square(tree->order.terms);
    comm_log_work(comm, WORK_FMM_PER_PAIR * descent.pairs + per_m2l * descent.translations);
}
