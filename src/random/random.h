// Counter-based random numbers. A draw is a function of the seed, the replica, the step, its
// purpose and an index, so no rank keeps a generator and no number depends on the ranks.
#pragma once

#include <stdint.h>

#include "base/complex_math.h"
#include "base/numeric.h"

// The values are part of every result: append new ones, and never reorder them.
typedef enum {
    DRAW_MOTION,
    DRAW_INITIAL,
    DRAW_EARLY_SOURCE,
    DRAW_LATE_SOURCE,
    DRAW_SHEET,
    DRAW_CURVE,
    DRAW_RESAMPLING,
    DRAW_PROBE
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

// Strictly between 0 and 1: a 0 would give an infinite step.
static inline double uniform_of(uint64_t bits) {
    return ((double)(int64_t)(bits >> 12) + 0.5) * 0x1p-52;
}

// Two independent standard normals, as the parts of a complex number.
Complex normals_of(uint64_t radius_bits, uint64_t angle_bits);

// Term i of the golden-ratio sequence. With a random shift each term is uniform, and any run of
// terms fills the interval evenly.
static inline uint64_t golden_term(uint64_t shift, uint64_t i) {
    return shift + i * GOLDEN_WORD;
}

// A stratified run has this many terms. They come in twos, ξ and iξ, which share a length.
enum { STRATIFIED_BLOCK = 256, STRATIFIED_LENGTHS = STRATIFIED_BLOCK / 2 };

// The |ξ|² of a run of normal pairs, from an even term `first` on. They follow the golden-ratio
// sequence, so that any run has nearly their mean, 2.
void stratified_squares(Draw shift, uint64_t first, double squares[STRATIFIED_LENGTHS]);

// Gives those lengths their directions. With a random shift each term is exactly Gaussian, yet any
// run has nearly the right variance in every direction.
void stratified_normals(Draw shift, uint64_t first, const double squares[STRATIFIED_LENGTHS],
                        double xi1[STRATIFIED_BLOCK], double xi2[STRATIFIED_BLOCK]);
