// An adaptive binary tree over points in Morton order, for the direct sum and the FMM. The sources
// of each leaf are packed into a Tile for the pair kernels. Nothing here is collective.
#pragma once

#include "velocity/simd/kernels.h"
#include "velocity/tree/merged_points.h"

typedef struct {
    Complex centre;
    double radius; // the radius of a disc that holds its points; never 0
    Range points;
    // The index of the second child, or 0 in a leaf. The first child follows its parent.
    int64_t second_child;
    bool has_sources;
    bool has_targets; // it has targets whose velocity this rank computes
    Tile tile;        // a leaf's sources, once tree_tile() has packed them
} TreeNode;

// It may hold several subtrees. Zero-initialise it before its first use.
typedef struct {
    const MergedPoints *merged;
    bool periodic_tiles;
    TreeNode *nodes; // in preorder
    int64_t count;
    Buffer node_storage, tile_storage;
} Tree;

enum { MAX_LEAF_SIZE = 256 };

// Empties the tree, which borrows `merged`. If `periodic_tiles` is set, leaves are packed for the
// periodic pair kernel.
void tree_begin(Tree *tree, const MergedPoints *merged, bool periodic_tiles);

// Appends the subtree over a non-empty range of `points`, and sets `bounds` to their bounding box.
// A leaf holds at most `leaf_size` points, or one if `split_fully` is set. With a period P its
// radius is at most P/4.
Status tree_add_subtree(Tree *tree, Range points, int leaf_size, bool split_fully, Bounds *bounds,
                        Error *error);

// Whether a node has few points while its sibling has very many. Such a node is split into single
// points, because the whole dense cluster would otherwise meet one wide leaf pair by pair.
static inline bool is_beside_dense_cluster(int64_t points, int64_t sibling_points, int leaf_size) {
    return points <= leaf_size && sibling_points > 64 * (int64_t)leaf_size;
}

// The radius of an interior node: half the diagonal of its bounding box, but never 0.
static inline double enclosing_radius(Bounds bounds, double blob) {
    return max(sqrt(square(bounds_width(bounds)) + square(bounds_height(bounds))) / 2, blob / 1e3);
}

void tree_release(Tree *tree);

// Packs a leaf's sources into its tile.
void tree_pack(const Tree *tree, TreeNode *leaf);

// Returns a leaf's tile, which is packed when it is first needed.
static inline const Tile *tree_tile(const Tree *tree, TreeNode *leaf) {
    if (!leaf->tile.data) tree_pack(tree, leaf);
    return &leaf->tile;
}

// Loads the given points of `merged`, or their mirror images, and sets their field to zero.
void block_load(PointBlock *block, const MergedPoints *merged, const int64_t *points, int count,
                bool mirrored);

// Converts the fields of a block and of its mirror image into velocities, and stores those.
void block_store_velocities(const PointBlock blocks[2], const MergedPoints *merged,
                            const int64_t *points);
