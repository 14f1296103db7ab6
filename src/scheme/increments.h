// The Brownian increments ξ of one set of particles in one step. They are independent, shared
// within a copy of the lattice, or stratified: antithetic pairs along the Hilbert curve, drawn from
// a randomly shifted low-discrepancy sequence.
#pragma once

#include "particles/repartition.h"
#include "scheme/population.h"

typedef struct {
    Noise kind;
    RandomKey key;
    uint64_t copies;
    uint64_t set;      // the set's number, in the top bits of a random index
    Draw shift;        // the random shift of the stratified sequence
    double per_length; // scales distances to fit single precision
    bool is_two_point; // away from boundaries, |ξ|² is 4 or 0 rather than Gaussian
    const Particles *particles;
} Increments;

// The values of -noise, in the order of Noise and terminated by NULL.
extern const char *const NOISE_NAMES[];

// Borrows `particles`. `set` is their number among the sets that this step moves. It is not
// collective.
Increments increments_of(const Population *population, double dt, int set,
                         const Particles *particles);

// Increments are drawn in chunks of this many particles, by global index.
enum { INCREMENT_CHUNK = 8 * PARTICLE_BLOCK };

typedef struct {
    double xi1[INCREMENT_CHUNK], xi2[INCREMENT_CHUNK];
} Normals;

// Draws the increments for this rank's part of one chunk. It reads the particles' positions, so
// call it before moving them. It is not collective.
void increments_draw(const Increments *increments, Range range, Normals *normals);
