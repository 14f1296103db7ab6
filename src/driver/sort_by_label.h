// Labelled particles lie wherever they were born, which depends on the ranks. A result must not, so
// it stores them in the order of their labels.
#pragma once

#include "base/comm.h"
#include "scheme/population.h"

enum { SORT_BY_LABEL_BYTES = 82 }; // for each particle, at the peak

// Fills the empty `sorted` with this rank's part of all the sets' particles, in that order.
Status sort_by_label(Comm *comm, const Particles sets[SET_COUNT], Particles *sorted);
