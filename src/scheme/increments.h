// The Brownian increments ξ of one set of particles in one step, by each kind of noise.
#pragma once

#include "particles/repartition.h"
#include "scheme/population.h"

typedef struct {
    Noise kind;
    RandomKey key;
    uint64_t copies;
    uint64_t set;      // in an index's top bits
    Draw shift;        // of the stratified sequence
    double per_length; // keeps distances within single precision
    bool is_two_point; // stratified particles that are clear of boundaries move far or not at all
    const Particles *particles;
} Increments;

// For -noise, in the order of Noise, and then NULL.
extern const char *const NOISE_NAMES[];

// Borrows `particles`. `set` numbers them among the sets that this step moves. Not collective.
Increments increments_of(const Population *population, double dt, int set,
                         const Particles *particles);

// The set is cut into runs of this length, counted over all ranks.
enum { INCREMENT_RUN = 8 * PARTICLE_BLOCK };

typedef struct {
    double xi1[INCREMENT_RUN], xi2[INCREMENT_RUN];
} Normals;

// Draws for this rank's part of one of those runs. It reads the particles' positions, so draw
// before moving them. Not collective.
void increments_draw(const Increments *increments, Range run, Normals *normals);
