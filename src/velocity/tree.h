// A binary tree over a cloud, the same on every rank. Its leaves are the tiles of the pair kernels.
// Nothing here is collective.
#pragma once

#include "velocity/cloud.h"
#include "velocity/simd/kernels.h"

typedef struct {
    Complex centre;
    double radius; // of a disc that holds its points; never 0
    Bounds bounds;
    Range points;
    int64_t second;   // the index of its second child, or 0 in a leaf; the first child follows it
    bool has_sources; // on any rank
    bool has_targets; // of this rank
    Tile tile;        // a leaf's sources, once tree_tile() has packed them
} Node;

// Zeroed, it is empty and ready for use.
typedef struct {
    const Cloud *cloud;
    bool periodic_tiles;
    Node *nodes; // parents before children
    int64_t count;
    Buffer node_storage, tile_storage;
} Tree;

// Leaves hold at most `leaf_size` points, and with a period P have a radius of at most P/4.
Status tree_build(Tree *tree, const Cloud *cloud, int leaf_size, bool periodic_tiles, Error *error);
void tree_release(Tree *tree);

// Packs a leaf's sources the first time that they are needed.
void tree_pack(const Tree *tree, Node *leaf);

static inline const Tile *tree_tile(const Tree *tree, Node *leaf) {
    if (!leaf->tile.data) tree_pack(tree, leaf);
    return &leaf->tile;
}

// Whether two rectangles, with `a` moved by `shift` along the wall, may come within δ.
static inline bool within_a_blob(Bounds a, double shift, Bounds b, double blob) {
    const double gap1 = greater(0, greater(a.low1 + shift - b.high1, b.low1 - a.high1 - shift));
    const double gap2 = greater(0, greater(a.low2 - b.high2, b.low2 - a.high2));
    return square(gap1) + square(gap2) < square(1.01 * blob);
}

static inline Bounds mirror_bounds(Bounds b) {
    return (Bounds){b.low1, b.high1, -b.high2, -b.low2};
}

// Loads the given points of the cloud, or their mirror images, with no field yet.
void chunk_load(Chunk *chunk, const Cloud *cloud, const int64_t *points, int count, bool mirrored);

// Hands the fields of a chunk and of its mirror image to the points' owners.
void chunk_deliver(const Chunk chunks[2], const Cloud *cloud, const int64_t *points);
