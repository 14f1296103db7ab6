// Hands particles over so that each rank owns one block of the curve, of about equal size.
#pragma once

#include "base/team.h"
#include "particles/curve.h"
#include "particles/particles.h"

// Working memory. Zeroed, it is ready for use.
typedef struct {
    Buffer marks, all_marks, cuts, counts, parcels, arrivals;
} Handover;

// Leaves a ticket for each particle, unsorted, in the memory of `particles->u1`. Keys that agree
// but for their last `cell_bits` bits stay on one rank.
Status handover_apply(Team *team, Handover *handover, Curve curve, int cell_bits,
                      Particles *particles);

void handover_release(Handover *handover);
