// The Gaussian increments ξ of one set of particles in one step, by each kind of noise.
#pragma once

#include "particles/halo.h"
#include "scheme/internal.h"

typedef struct {
    Noise kind;
    Dice dice;
    uint64_t copies;
    uint64_t set; // in an index's top bits
    Draw shift;   // of the stratified sequence
    const Particles *particles;
    Halo halo;
} Increments;

Status increments_prepare(Solver *solver, int set, Increments *increments);

// Draws for a run of this rank's particles, which begins or ends inside a block of the halo only at
// the ends of the rank's part. It reads their positions, so draw before moving them. Not
// collective.
void increments_draw(const Increments *increments, Range run, Complex *normals);
