// Systematic sampling. For each sign, equally spaced sample points with one random offset are laid
// along the prefix sum of the weights, and each point selects a particle. The weights are integers,
// so the sums are exact and the selection does not depend on the ranks. Nothing here is collective.
#pragma once

#include "random/random.h"

// The arrays are indexed by sign, with the positive first.
typedef struct {
    int bits;          // the sample points are 2^bits apart in weight
    int64_t phase[2];  // the weight accumulated since the last sample point
    int64_t passed[2]; // the number of sample points so far
} SystematicSampler;

// The first two words of the draw are the offsets.
static inline SystematicSampler systematic_start(int bits, Draw draw) {
    return (SystematicSampler){
        bits,
        {(int64_t)(draw.bits[0] >> (64 - bits)), (int64_t)(draw.bits[1] >> (64 - bits))},
        {0, 0}};
}

// Advances over `weight` of one sign, and returns the number of sample points in it.
static inline int64_t systematic_advance(SystematicSampler *sampler, int sign, int64_t weight) {
    const int64_t sum = sampler->phase[sign] + weight, points = sum >> sampler->bits;
    sampler->phase[sign] = sum - (points << sampler->bits);
    sampler->passed[sign] += points;
    return points;
}

// Advances over a range with these total weights of each sign, and returns its number of sample
// points.
static inline int64_t systematic_skip(SystematicSampler *sampler, const int64_t sums[2]) {
    const int64_t positive = systematic_advance(sampler, 0, sums[0]);
    return positive + systematic_advance(sampler, 1, sums[1]);
}
