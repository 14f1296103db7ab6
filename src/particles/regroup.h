// Puts particles in order along a Hilbert curve, across the ranks, and may make them equally
// strong. The outcome depends on the set of particles alone.
#pragma once

#include "particles/handover.h"
#include "random/random.h"

// Working memory. Zeroed, it is ready for use.
typedef struct {
    Handover handover;
    Buffer picks;
} Regrouping;

typedef struct {
    double strength; // the |Γ| of each particle afterwards; 0 keeps the particles as they are
    double reach;    // opposite signs cancel within squares of this side
    Dice dice;
} Resampling;

// Spoils the velocities.
Status regroup(Team *team, Regrouping *regrouping, Resampling resampling, Particles *particles);

void regrouping_release(Regrouping *regrouping);
