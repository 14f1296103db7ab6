// Systematic sampling: for each sign, a comb with a random offset is laid along the running sum of
// the weights, and each tooth picks a particle. The weights are whole numbers, so the sums are
// exact and the teeth do not depend on the ranks. Nothing here is collective.
#pragma once

#include "random/random.h"

// For each sign, the positive first.
typedef struct {
    int bits;          // a tooth's weight is 2^bits
    int64_t phase[2];  // the weight since the last tooth
    int64_t passed[2]; // teeth
} SystematicSampler;

// The first two words of the draw are the offsets.
static inline SystematicSampler systematic_start(int bits, Draw draw) {
    return (SystematicSampler){
        bits,
        {(int64_t)(draw.bits[0] >> (64 - bits)), (int64_t)(draw.bits[1] >> (64 - bits))},
        {0, 0}};
}

// Returns how many teeth fall on the next `weight` of a sign.
static inline int64_t systematic_advance(SystematicSampler *sampler, int sign, int64_t weight) {
    const int64_t sum = sampler->phase[sign] + weight, points = sum >> sampler->bits;
    sampler->phase[sign] = sum - (points << sampler->bits);
    sampler->passed[sign] += points;
    return points;
}

// The same for a run with these sums of each sign's weights.
static inline int64_t systematic_skip(SystematicSampler *sampler, const int64_t sums[2]) {
    const int64_t positive = systematic_advance(sampler, 0, sums[0]);
    return positive + systematic_advance(sampler, 1, sums[1]);
}
