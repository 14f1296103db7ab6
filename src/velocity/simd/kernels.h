// The SIMD inner loops of the direct sum and the fast multipole method: P2P, P2M, M2L, L2P and M2P.
// Each is written once and compiled for every instruction set, and the set is chosen at run time.
//
// A target's result depends only on that target and the sources, not on its lane or on the other
// targets of its block. This keeps sums bit-identical on any number of ranks.
#pragma once

#include <stdbool.h>

#include "velocity/biot_savart.h"

// The sources of one leaf, packed for the pair kernels. Positions are relative to the centre and in
// units of δ, and circulations are relative to the largest, so single precision works anywhere in
// the plane.
typedef struct {
    Complex centre;
    double half_size[2]; // half the width and height of its bounding box, in units of δ
    double strength;     // the largest |Γ|
    double circulation;  // ΣΓ
    int count;           // the number of sources, padded to be even
    bool single;         // whether `data` holds floats or doubles
    // Each source has x1, x2 and Γ. With a period it also has ζ-1 and Γζ, where ζ = exp(2πi y/P).
    const void *data;
} Tile;

// The number of values per source in Tile.data, without and with a period.
enum { OPEN_STRIDE = 3, PERIODIC_STRIDE = 7 };

enum { MAX_LANES = 16, POINT_BLOCK_SIZE = 64 };

// A block of points, with the field F accumulated at each. The arrays are padded with copies of the
// first point to a multiple of MAX_LANES.
typedef struct {
    int count;
    double x1[POINT_BLOCK_SIZE], x2[POINT_BLOCK_SIZE];
    // With a period, these are the real and imaginary parts of exp(2πi (x - reference)/P).
    double zeta1[POINT_BLOCK_SIZE], zeta2[POINT_BLOCK_SIZE];
    double real[POINT_BLOCK_SIZE], imaginary[POINT_BLOCK_SIZE];
} PointBlock;

// The constants of the periodic pair kernel.
typedef struct {
    double period, blob;
    int terms;                      // how many terms of the cotangent's series matter within δ
    double series[COTANGENT_TERMS]; // their coefficients, for distances in units of δ
} PeriodicKernel;

typedef struct {
    // P2P: adds the field of a tile that is translated by `shift` along x1.
    void (*open)(const Tile *tile, double shift, double blob, PointBlock *block);
    // P2P: adds the field of a tile and all its periodic copies. `rebase` is
    // exp(2πi (reference - centre)/P).
    void (*periodic)(const Tile *tile, const PeriodicKernel *periodic, Complex rebase,
                     PointBlock *block);
} PairKernels;

// On a disc with centre c and radius r, a multipole expansion is F(x) = Σ a_k r^k / (x-c)^(k+1),
// and a local expansion is F(x) = Σ b_k ((x-c)/r)^k.
enum { MAX_TERMS = 48 };

typedef struct {
    int terms;
    double binomial[MAX_TERMS][MAX_TERMS]; // (k+l)! / (k! l!)
} ExpansionOrder;

// One entry of an M2L interaction list: a multipole expansion and its position relative to the
// local expansion.
typedef struct {
    const Complex *multipole;
    Complex offset; // local centre minus multipole centre
    double radius;
} FarSource;

typedef struct {
    // Forms the multipole expansion of `points`. `gamma` is padded with zeros as far as the block
    // is.
    void (*p2m)(const ExpansionOrder *order, const PointBlock *points, const double *gamma,
                Complex centre, double radius, Complex *multipole);
    // Translates `count` multipole expansions and adds them to a local one on a disc of this
    // `radius`.
    void (*m2l)(const ExpansionOrder *order, const FarSource *sources, int64_t count, double radius,
                Complex *local);
    // Evaluates a local expansion at the block's points, and adds it to their field.
    void (*l2p)(const ExpansionOrder *order, const Complex *local, Complex centre, double radius,
                PointBlock *block);
    // Evaluates a multipole expansion at the block's points, and adds it to their field.
    void (*m2p)(const ExpansionOrder *order, const Complex *multipole, Complex centre,
                double radius, PointBlock *block);
} ExpansionKernels;

typedef struct {
    const char *name;
    int bytes;                   // the width of a vector
    const PairKernels *pairs[2]; // indexed by Tile.single
    const ExpansionKernels *expansions;
} SimdKernels;

// Enumerates the instruction sets that this processor can run, widest first. Returns NULL after the
// last.
const SimdKernels *simd_kernels(int which);
