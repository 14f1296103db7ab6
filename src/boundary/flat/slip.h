// The slip velocity on the flat wall: u1 from point vortices and their images, averaged over each
// panel. It is computed by a multilevel particle-mesh method with FFTs along the wall.
//
// The blob is not used, since it would add a slip length of order δ. No velocity evaluator is
// needed either, and the cost is about a third of that of the fastest one.
#pragma once

#include "geometry/panels.h"
#include "grid/fourier.h"
#include "particles/batch.h"

enum { MAX_SLIP_LEVELS = 32 };

// Working memory, which is ready for use when zeroed.
typedef struct {
    Fourier levels[MAX_SLIP_LEVELS];
    Buffer nodes, sums;
} SlipWorkspace;

// Sets one value for each panel from the sources in `batches`. With a period, the panels must tile
// it. It is collective, and every rank gets all of `values`, with the same bits.
Status slip_find(Comm *comm, SlipWorkspace *slip, Panels panels, double period, Batches batches,
                 double *values);

void slip_release(SlipWorkspace *slip);
