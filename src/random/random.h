// Counter-based random numbers (Philox), and stratified Gaussian increments from randomly shifted
// low-discrepancy sequences.
//
// A draw is a pure function of the seed, the replica, the step, its purpose and an index. No rank
// keeps a generator's state, and no number depends on the ranks.
#pragma once

#include <stdint.h>

#include "base/complex_math.h"
#include "base/numeric.h"

// Each purpose has its own stream. The values determine every result, so append new ones and never
// reorder them.
typedef enum {
    DRAW_MOTION,
    DRAW_INITIAL,
    DRAW_EARLY_SOURCE,
    DRAW_LATE_SOURCE,
    DRAW_SHEET,
    DRAW_CURVE,
    DRAW_RESAMPLING,
    DRAW_PROBE,
    DRAW_INPUT,
    DRAW_SCRAMBLE,
    DRAW_FIELD
} Purpose;

typedef struct {
    uint64_t seed, replica, step;
    Purpose purpose;
} RandomKey;

// Four independent words of random bits.
typedef struct {
    uint64_t bits[4];
} Draw;

Draw random_draw(RandomKey key, uint64_t index);

// Converts random bits to a uniform variate strictly between 0 and 1. A 0 would make a Gaussian
// increment infinite.
static inline double uniform_of(uint64_t bits) {
    return ((double)(int64_t)(bits >> 12) + 0.5) * 0x1p-52;
}

// Returns two independent standard normals as one complex number, by the Box-Muller transform.
Complex normals_of(uint64_t radius_bits, uint64_t angle_bits);

// Returns term i of the golden-ratio (Weyl) sequence, as a 64-bit fraction. With a random shift
// each term is uniform, and any range of consecutive terms fills the interval evenly.
static inline uint64_t golden_term(uint64_t shift, uint64_t i) {
    return shift + i * GOLDEN_WORD;
}

// Stratified increments are generated in blocks. They come in pairs, ξ and iξ, of equal length.
enum { STRATIFIED_BLOCK = 256, STRATIFIED_LENGTHS = STRATIFIED_BLOCK / 2 };

// Computes |ξ|² for one block, starting at the even term `first`. The values follow the
// golden-ratio sequence, so the mean over any range of them is close to the exact mean, 2.
void stratified_squares(Draw shift, uint64_t first, double squares[STRATIFIED_LENGTHS]);

// Computes the block's increments from their squared lengths. With a random shift each increment is
// exactly Gaussian, yet any range of them has nearly the right variance in every direction.
void stratified_normals(Draw shift, uint64_t first, const double squares[STRATIFIED_LENGTHS],
                        double xi1[STRATIFIED_BLOCK], double xi2[STRATIFIED_BLOCK]);
