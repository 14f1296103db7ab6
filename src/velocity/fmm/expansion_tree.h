// The FMM's tree of multipole expansions on one rank, its upward pass, and the multipole acceptance
// criterion. The tree holds the local subtrees, the global tree above them, and the parts of other
// ranks' subtrees that the local targets need. Nothing here is collective.
#pragma once

#include "velocity/fmm/translation.h"
#include "velocity/tree/tree.h"

// A node is kept small, so that the traversal stays in cache.
typedef struct {
    Disc disc;
    Complex *multipole;  // NULL if it has no sources
    const Tile *tile;    // the sources of a remote leaf, if they were received
    int32_t children[2]; // NOT_RECEIVED if they are not on this rank
    bool is_leaf;
    bool has_targets; // it has targets whose velocity this rank computes
} ExpansionNode;

enum { NOT_RECEIVED = -1 };

// The first nodes correspond one to one to those of `local_tree`. Zero-initialise it before its
// first use.
typedef struct {
    const SimdKernels *simd;
    const BiotSavart *kernel;
    ExpansionOrder order;
    Tree local_tree;
    ExpansionNode *node;
    int32_t count, root;
    Buffer nodes, multipoles;
} ExpansionTree;

// Forms the multipole expansions of `local_tree`: at the leaves from the points (P2M), and above
// them from the children (M2M). It also reserves space for `extra_nodes`.
Status upward_pass(ExpansionTree *tree, int64_t extra_nodes, Error *error);

// Appends the parent of two nodes, in the space that upward_pass() reserved. Returns its index.
int32_t expansion_tree_join(ExpansionTree *tree, Disc disc, const int32_t children[2]);

// The largest ratio of a disc's radius to the distance from its centre to the other disc.
static const double OPENING_RATIO = 0.67;

// The multipole acceptance criterion: expansions between the two discs converge fast enough, and no
// blob reaches from one to the other.
static inline bool well_separated(double radius_a, double radius_b, double distance_squared,
                                  double blob) {
    const double converging =
        max(radius_a, radius_b) * (1 / OPENING_RATIO) + min(radius_a, radius_b);
    return distance_squared >= square(max(converging, radius_a + radius_b + blob));
}

// Returns the squared distance from a point to a box, given the point's offset from its centre.
static inline double squared_gap(Complex offset, const double half_size[2]) {
    return square(max(fabs(creal(offset)) - half_size[0], 0)) +
           square(max(fabs(cimag(offset)) - half_size[1], 0));
}

void expansion_tree_release(ExpansionTree *tree);
