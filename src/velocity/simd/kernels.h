// The inner loops of the direct sum and the multipole method. Each is written once and compiled for
// every instruction set, and one binary picks the widest set that its processor has.
//
// A target's result depends on that target and the sources alone: not on its lane or its
// neighbours. That is what keeps sums bit-identical on any number of ranks.
#pragma once

#include <stdbool.h>

#include "velocity/biot_savart.h"

// A few sources that lie close together. Positions are relative to the centre and in units of δ,
// and strengths are relative to the largest, so single precision works anywhere in the plane.
typedef struct {
    Complex centre;
    double reach[2]; // half its width and half its height
    double strength;
    double circulation; // of them all
    int count;          // even
    bool single;        // whether `data` holds floats or doubles
    // For each source x1, x2, Γ; with a period also ζ-1 and Γζ, where ζ = exp(2πi y/P).
    const void *data;
} Tile;

enum { OPEN_STRIDE = 3, PERIODIC_STRIDE = 7 };

// Targets, with the field F that they have gathered. The arrays are padded with copies of the first
// target to a multiple of the widest vector.
enum { WIDEST_VECTOR = 16, CHUNK_SIZE = 64 };

typedef struct {
    int count;
    double x1[CHUNK_SIZE], x2[CHUNK_SIZE];
    double zeta1[CHUNK_SIZE], zeta2[CHUNK_SIZE]; // exp(2πi (x - reference)/P), for a period
    double real[CHUNK_SIZE], imaginary[CHUNK_SIZE];
} Chunk;

typedef struct {
    double period, blob;
    int terms;                      // of the cotangent's series that matter within a blob
    double series[COTANGENT_TERMS]; // for distances in units of δ
} Periodic;

typedef struct {
    // Adds the field of a tile moved by `shift` along the wall.
    void (*open)(const Tile *tile, double shift, double blob, Chunk *chunk);
    // Adds the field of a tile and all its shifts. `rebase` is exp(2πi (reference - centre)/P).
    void (*periodic)(const Tile *tile, const Periodic *periodic, Complex rebase, Chunk *chunk);
} PairKernels;

// About a centre c with radius r, a multipole expansion is F(x) = Σ a_k r^k / (x-c)^(k+1) and a
// local one is F(x) = Σ b_k ((x-c)/r)^k.
enum { MAX_TERMS = 48 };

typedef struct {
    int terms;
    double binomial[MAX_TERMS][MAX_TERMS]; // (k+l)! / (k! l!)
} ExpansionOrder;

// A multipole expansion as seen from the centre of a local one.
typedef struct {
    const Complex *multipole;
    Complex offset; // local centre minus multipole centre
    double radius;
} FarSource;

typedef struct {
    // The multipole expansion of points. `gamma` is padded with zeros as far as the chunk is.
    void (*p2m)(const ExpansionOrder *order, const Chunk *points, const double *gamma,
                Complex centre, double radius, Complex *multipole);
    // Adds `count` multipole expansions to a local one, whose disc has this radius.
    void (*m2l)(const ExpansionOrder *order, const FarSource *sources, int64_t count, double radius,
                Complex *local);
    // Adds a local expansion's field to the targets'.
    void (*l2p)(const ExpansionOrder *order, const Complex *local, Complex centre, double radius,
                Chunk *chunk);
    // The same for a multipole expansion.
    void (*m2p)(const ExpansionOrder *order, const Complex *multipole, Complex centre,
                double radius, Chunk *chunk);
} ExpansionKernels;

typedef struct {
    const char *name;
    int bytes;                   // of a vector
    const PairKernels *pairs[2]; // by Tile.single
    const ExpansionKernels *expansions;
} SimdKernels;

// The sets that this processor can run, widest first; NULL after the last.
const SimdKernels *simd_kernels(int which);
