// Binary trees over runs of merged points. Their leaves are the tiles of the pair
// kernels. Nothing here is collective.
#pragma once

#include "velocity/simd/kernels.h"
#include "velocity/tree/merged_points.h"

typedef struct {
    Complex centre;
    double radius; // of a disc that holds its points; never 0
    Range points;
    int64_t second; // the index of its second child, or 0 in a leaf; the first child follows it
    bool has_sources;
    bool has_targets; // of this rank
    Tile tile;        // a leaf's sources, once tree_tile() has packed them
} TreeNode;

// Zeroed, it is empty and ready for use.
typedef struct {
    const MergedPoints *merged;
    bool periodic_tiles;
    TreeNode *nodes; // parents before children
    int64_t count;
    Buffer node_storage, tile_storage;
} Tree;

enum { LARGEST_LEAF = 256 };

// Empties the tree, which borrows `merged`. `periodic_tiles` packs the leaves for the periodic pair
// kernel.
void tree_begin(Tree *tree, const MergedPoints *merged, bool periodic_tiles);

// Appends the subtree over one or more `points`, and gives their bounds. Leaves hold at most
// `leaf_size` points, and with a period P have a radius of at most P/4.
Status tree_grow(Tree *tree, Range points, int leaf_size, bool is_beside_crowd, Bounds *bounds,
                 Error *error);

// A few points beside a crowd are split down to single ones, since the whole crowd would have to
// meet one wide leaf pair by pair.
static inline bool is_outnumbered(int64_t points, int64_t beside, int leaf_size) {
    return points <= leaf_size && beside > 64 * (int64_t)leaf_size;
}

// The radius of a node that is no leaf.
static inline double radius_around(Bounds bounds, double blob) {
    return max(sqrt(square(bounds_width(bounds)) + square(bounds_height(bounds))) / 2, blob / 1e3);
}

void tree_release(Tree *tree);

// Packs a leaf's sources the first time that they are needed.
void tree_pack(const Tree *tree, TreeNode *leaf);

static inline const Tile *tree_tile(const Tree *tree, TreeNode *leaf) {
    if (!leaf->tile.data) tree_pack(tree, leaf);
    return &leaf->tile;
}

// Loads the given points of `merged`, or their mirror images, with no field yet.
void chunk_load(Chunk *chunk, const MergedPoints *merged, const int64_t *points, int count,
                bool mirrored);

// Hands the fields of a chunk and of its mirror image to the points' owners.
void chunk_deliver(const Chunk chunks[2], const MergedPoints *merged, const int64_t *points);
