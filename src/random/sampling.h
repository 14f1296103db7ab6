// Sampling of uncertain inputs: a point of the unit cube for each replica, by plain Monte Carlo or
// by randomized quasi-Monte Carlo. Nothing here is collective.
//
// The points of one Sobol sequence are not independent, so their scatter says nothing about the
// error of their mean. The replicas therefore take turns among several sequences with independent
// scrambles, called batches, and the scatter of the batches' means gives that error.
#pragma once

#include <stdint.h>

typedef enum { SAMPLING_DEFAULT, SAMPLING_SOBOL, SAMPLING_INDEPENDENT } Sampling;

// The values of -sampling, in the order of Sampling, followed by NULL.
extern const char *const SAMPLING_NAMES[];

// Fewer batches would give a more accurate mean, but a less accurate estimate of its error. Stored
// results depend on their number. Coordinates beyond the Sobol dimensions are independent.
enum { SOBOL_BATCHES = 8, SOBOL_DIMENSIONS = 32 };

static inline int sobol_batch(int64_t replica) {
    return (int)(replica % SOBOL_BATCHES);
}

// Returns how many of the `count` replicas from `first` on are in a batch.
static inline int64_t sobol_batch_size(int64_t first, int64_t count, int batch) {
    return (count + SOBOL_BATCHES - 1 -
            (batch + SOBOL_BATCHES - sobol_batch(first)) % SOBOL_BATCHES) /
           SOBOL_BATCHES;
}

// Returns one coordinate of a replica's point. It is uniform, and strictly between 0 and 1.
double sampling_uniform(Sampling sampling, uint64_t seed, int64_t replica, int dimension);

// Returns a coordinate of one of `count` points of a fixed Latin hypercube, at the middle of its
// stratum. `count` is a power of two.
double sampling_midpoint(int64_t point, int64_t count, int dimension);

// The inverse of the standard normal distribution function, for 0 < u < 1.
double normal_quantile(double u);
