// A binary tree over gathered points, the same on every rank. Its leaves are the tiles of the pair
// kernels. Nothing here is collective.
#pragma once

#include "velocity/simd/kernels.h"
#include "velocity/tree/gathered_points.h"

typedef struct {
    Complex centre;
    double radius; // of a disc that holds its points; never 0
    Range points;
    int64_t second;   // the index of its second child, or 0 in a leaf; the first child follows it
    bool has_sources; // on any rank
    bool has_targets; // of this rank
    Tile tile;        // a leaf's sources, once tree_tile() has packed them
} Node;

// Zeroed, it is empty and ready for use.
typedef struct {
    const GatheredPoints *gathered;
    bool periodic_tiles;
    Node *nodes; // parents before children
    int64_t count;
    Buffer node_storage, tile_storage;
} Tree;

enum { LARGEST_LEAF = 256 };

// Borrows `gathered`. `periodic_tiles` packs the leaves for the periodic pair kernel. Leaves hold
// at most `leaf_size` points, and with a period P have a radius of at most P/4.
Status tree_build(Tree *tree, const GatheredPoints *gathered, int leaf_size, bool periodic_tiles,
                  Error *error);
void tree_release(Tree *tree);

// Packs a leaf's sources the first time that they are needed.
void tree_pack(const Tree *tree, Node *leaf);

static inline const Tile *tree_tile(const Tree *tree, Node *leaf) {
    if (!leaf->tile.data) tree_pack(tree, leaf);
    return &leaf->tile;
}

// Loads the given points of `gathered`, or their mirror images, with no field yet.
void chunk_load(Chunk *chunk, const GatheredPoints *gathered, const int64_t *points, int count,
                bool mirrored);

// Hands the fields of a chunk and of its mirror image to the points' owners.
void chunk_deliver(const Chunk chunks[2], const GatheredPoints *gathered, const int64_t *points);
