// The slip: u1 on the wall from point vortices and their images, averaged over each panel.
//
// It never sees the blob, which would add a slip length of order δ. It needs no evaluator either,
// and costs about a third of the fastest one.
#pragma once

#include "geometry/panels.h"
#include "grid/fourier.h"
#include "particles/batch.h"

enum { MAX_SLIP_LEVELS = 32 };

// Working memory. Zeroed, it is ready for use.
typedef struct {
    Fourier levels[MAX_SLIP_LEVELS];
    Buffer nodes, sums;
} SlipWorkspace;

// The slip from the sources in `batches`, one value for each panel. With a period, the panels tile
// it. Every rank gets all of `values`, to the same bits.
Status slip_find(Comm *comm, SlipWorkspace *slip, Panels panels, double period, Batches batches,
                 double *values);

void slip_release(SlipWorkspace *slip);
