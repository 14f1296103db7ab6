// Hands particles over so that each rank owns one block of the curve, of about equal size.
#pragma once

#include "base/team.h"
#include "particles/curve.h"
#include "particles/particles.h"

// Working memory. Zeroed, it is ready for use.
typedef struct {
    Buffer marks, all_marks, order, cuts, counts, parcels, arrivals;
} Handover;

typedef struct {
    int cell_bits;       // keys that agree but for this many bits stay on one rank
    bool by_circulation; // blocks get equal Σ|Γ|, and so equal counts once they are resampled
} Cutting;

// Leaves a ticket for each particle, unsorted, in the memory of `particles->u1`.
Status handover_apply(Team *team, Handover *handover, Curve curve, Cutting cutting,
                      Particles *particles);

void handover_release(Handover *handover);
