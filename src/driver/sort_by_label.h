// Sorts particles by label across the ranks (a distributed bucket sort).
//
// Labelled particles stay on the rank that created them, which depends on the number of ranks. A
// result must not depend on that, so it stores them in the order of their labels.
#pragma once

#include "base/comm.h"
#include "scheme/population.h"

enum { SORT_BY_LABEL_BYTES = 82 }; // the peak memory for each particle

// Fills the empty `sorted` with this rank's part of the particles of all the sets, in the order of
// their labels. It is collective, and the caller releases `sorted`.
Status sort_by_label(Comm *comm, const Particles sets[SET_COUNT], Particles *sorted);
