#include "velocity/fmm/expansion_tree.h"

#include <string.h>

static Complex *multipole_storage(const ExpansionTree *tree, int32_t at) {
    return (Complex *)tree->multipoles.data + (int64_t)at * tree->order.terms;
}

static void leaf_p2m(const ExpansionTree *tree, const TreeNode *leaf, Complex *multipole) {
    const MergedPoints *merged = tree->local_tree.merged;
    PointBlock points;
    double gamma[POINT_BLOCK_SIZE];
    points.count = (int)leaf->points.count;
    for (int i = 0; i < points.count || i % MAX_LANES; i++) {
        const int64_t point = leaf->points.first + (i < points.count ? i : 0);
        points.x1[i] = merged->x1[point];
        points.x2[i] = merged->x2[point];
        gamma[i] = i < points.count ? merged->gamma[point] : 0;
    }
    tree->simd->expansions->p2m(&tree->order, &points, gamma, leaf->centre, leaf->radius,
                                multipole);
}

static ExpansionNode make_parent(const ExpansionTree *tree, int32_t at, Disc disc,
                                 const int32_t children[2]) {
    ExpansionNode node = {disc, .children = {children[0], children[1]}};
    for (int c = 0; c < 2; c++) {
        const ExpansionNode *child = &tree->node[children[c]];
        node.has_targets |= child->has_targets;
        if (!child->multipole) continue;
        if (!node.multipole)
            node.multipole =
                memset(multipole_storage(tree, at), 0, (size_t)tree->order.terms * sizeof(Complex));
        m2m(&tree->order, child->multipole, child->disc, disc, node.multipole);
    }
    return node;
}

Status upward_pass(ExpansionTree *tree, int64_t extra_nodes, Error *error) {
    const int64_t capacity = tree->local_tree.count + extra_nodes;
    tree->node = buffer_reserve(error, &tree->nodes, capacity, sizeof(ExpansionNode));
    buffer_reserve(error, &tree->multipoles, capacity * tree->order.terms, sizeof(Complex));
    TRY(error->status);
    tree->count = (int32_t)tree->local_tree.count;
    for (int32_t at = tree->count; at-- > 0;) {
        const TreeNode *node = &tree->local_tree.nodes[at];
        const Disc disc = {node->centre, node->radius};
        if (node->second_child) {
            tree->node[at] =
                make_parent(tree, at, disc, (int32_t[]){at + 1, (int32_t)node->second_child});
            continue;
        }
        tree->node[at] =
            (ExpansionNode){disc, node->has_sources ? multipole_storage(tree, at) : NULL,
                            .is_leaf = true, .has_targets = node->has_targets};
        if (node->has_sources) leaf_p2m(tree, node, multipole_storage(tree, at));
    }
    return OK;
}

int32_t expansion_tree_join(ExpansionTree *tree, Disc disc, const int32_t children[2]) {
    tree->node[tree->count] = make_parent(tree, tree->count, disc, children);
    return tree->count++;
}

void expansion_tree_release(ExpansionTree *tree) {
    tree_release(&tree->local_tree);
    buffer_release(&tree->nodes);
    buffer_release(&tree->multipoles);
}
