#include "velocity/fmm/expansion_tree.h"

#include <string.h>

static Complex *room_of(const ExpansionTree *tree, int32_t at) {
    return (Complex *)tree->multipoles.data + (int64_t)at * tree->order.terms;
}

static void leaf_p2m(const ExpansionTree *tree, const TreeNode *leaf, Complex *multipole) {
    const MergedPoints *merged = tree->own.merged;
    Chunk points;
    double gamma[CHUNK_SIZE];
    points.count = (int)leaf->points.count;
    for (int i = 0; i < points.count || i % WIDEST_VECTOR; i++) {
        const int64_t point = leaf->points.first + (i < points.count ? i : 0);
        points.x1[i] = merged->x1[point];
        points.x2[i] = merged->x2[point];
        gamma[i] = i < points.count ? merged->gamma[point] : 0;
    }
    tree->simd->expansions->p2m(&tree->order, &points, gamma, leaf->centre, leaf->radius,
                                multipole);
}

static ExpansionNode node_over(const ExpansionTree *tree, int32_t at, Disc disc,
                               const int32_t children[2]) {
    ExpansionNode node = {disc, .children = {children[0], children[1]}};
    for (int c = 0; c < 2; c++) {
        const ExpansionNode *child = &tree->node[children[c]];
        node.has_targets |= child->has_targets;
        if (!child->multipole) continue;
        if (!node.multipole)
            node.multipole =
                memset(room_of(tree, at), 0, (size_t)tree->order.terms * sizeof(Complex));
        m2m(&tree->order, child->multipole, child->disc, disc, node.multipole);
    }
    return node;
}

Status expansion_tree_form(ExpansionTree *tree, int64_t more, Error *error) {
    const int64_t most = tree->own.count + more;
    tree->node = buffer_reserve(error, &tree->nodes, most, sizeof(ExpansionNode));
    buffer_reserve(error, &tree->multipoles, most * tree->order.terms, sizeof(Complex));
    TRY(error->status);
    tree->count = (int32_t)tree->own.count;
    for (int32_t at = tree->count; at-- > 0;) {
        const TreeNode *own = &tree->own.nodes[at];
        const Disc disc = {own->centre, own->radius};
        if (own->second) {
            tree->node[at] = node_over(tree, at, disc, (int32_t[]){at + 1, (int32_t)own->second});
            continue;
        }
        tree->node[at] = (ExpansionNode){disc, own->has_sources ? room_of(tree, at) : NULL,
                                         .is_leaf = true, .has_targets = own->has_targets};
        if (own->has_sources) leaf_p2m(tree, own, room_of(tree, at));
    }
    return OK;
}

int32_t expansion_tree_join(ExpansionTree *tree, Disc disc, const int32_t children[2]) {
    tree->node[tree->count] = node_over(tree, tree->count, disc, children);
    return tree->count++;
}

void expansion_tree_release(ExpansionTree *tree) {
    tree_release(&tree->own);
    buffer_release(&tree->nodes);
    buffer_release(&tree->multipoles);
}
