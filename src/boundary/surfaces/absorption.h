// The absorption of particles by no-slip surfaces, and the sums of what each panel takes. A move
// survives with the half-plane's probability (boundary/diffusion.h) at its distances from the
// outline, and never if it crosses a panel. The sums are in fixed point, so that they do not depend
// on the ranks.
#pragma once

#include "base/comm.h"
#include "boundary/contacts.h"

// Owns its arrays.
typedef struct {
    // For each panel, as of the latest collection: the circulation that it absorbed, and near a
    // corner the first moment that it took with it (corner_forces.h).
    double *circulation;
    Complex *moment;

    double *sums; // this rank's since then: the circulations, and then each moment's two parts
    double circulation_scale, moment_scale;
} Absorption;

Absorption absorption_create(int64_t panel_count, Error *error);
void absorption_release(Absorption *absorption);

// Prepares for moves of particles whose Σ|Γ| is at most `bound`.
void absorption_begin(Absorption *absorption, const Surfaces *surfaces, double bound);

// Returns the probability that a contact's particle survives, and adds the rest of it to the sums.
// `half_step` is as for absorbed_moment().
double absorption_add(Absorption *absorption, const Surfaces *surfaces, Moves moves,
                      const Contact *contact, double nu_dt, double half_step);

// Sets `circulation` and `moment` from the sums of all ranks, and begins those anew. It is the only
// collective function here.
void absorption_collect(Absorption *absorption, const Surfaces *surfaces, Comm *comm);
