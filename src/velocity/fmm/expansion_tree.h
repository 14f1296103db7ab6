// The tree as a rank's downward pass sees it: its own branches, the top, and what its targets need
// of the other branches. Nothing here is collective.
#pragma once

#include "velocity/fmm/translation.h"
#include "velocity/tree/tree.h"

// It is kept small, so that it stays in cache.
typedef struct {
    Disc disc;
    Complex *multipole;  // NULL if it has no sources
    const Tile *tile;    // of another rank's leaf
    int32_t children[2]; // UNSEEN if they are not on this rank
    bool is_leaf;
    bool has_targets; // of this rank
} ExpansionNode;

enum { UNSEEN = -1 };

// Its first nodes are those of `own`. Zeroed, it is ready for use.
typedef struct {
    const SimdKernels *simd;
    const BiotSavart *kernel;
    ExpansionOrder order;
    Tree own;
    ExpansionNode *node;
    int32_t count, root;
    Buffer nodes, multipoles;
} ExpansionTree;

// The upward pass over the nodes of `own`: multipole expansions are formed at the leaves from the
// points (P2M), and above them from the children's (M2M). It makes room for `more` nodes.
Status expansion_tree_form(ExpansionTree *tree, int64_t more, Error *error);

// Appends a node over two others, in that room.
int32_t expansion_tree_join(ExpansionTree *tree, Disc disc, const int32_t children[2]);

// Whether expansions between two discs converge fast enough, and no blob reaches across.
static const double OPENING = 0.67;

static inline bool well_separated(double radius_a, double radius_b, double distance_squared,
                                  double blob) {
    const double converging = max(radius_a, radius_b) * (1 / OPENING) + min(radius_a, radius_b);
    return distance_squared >= square(max(converging, radius_a + radius_b + blob));
}

// The squared distance to a rectangle with these half sides, from this offset from its centre.
static inline double squared_gap(Complex offset, const double halves[2]) {
    return square(max(fabs(creal(offset)) - halves[0], 0)) +
           square(max(fabs(cimag(offset)) - halves[1], 0));
}

void expansion_tree_release(ExpansionTree *tree);
