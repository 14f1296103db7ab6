// The lattice on which the paper's schemes seed particles: a fine zone at the wall and a coarse one
// below it. Their cells tile the fluid from the depth h2/2 down. Nothing here is collective.
#pragma once

#include "particles/cells.h"

// A uniform grid of cells, with a lattice point at the centre of each.
typedef struct {
    Bounds bounds;
    int64_t columns, rows;
} Zone;

typedef struct {
    Zone fine, coarse;
} Lattice;

// Returns the lattice with the spacings h = (h0, h1, h2) and the counts n = (N0, N1, N2). With a
// period, the columns tile it.
Lattice lattice_of(const double h[3], const int64_t n[3], double period);

Bounds lattice_bounds(const Lattice *lattice);
double lattice_points(const Lattice *lattice);

// Appends a cell for each point of a zone. A cell that crosses the edge of `within` is clipped to
// the part inside.
Status zone_cells(Zone zone, Bounds within, Cells *cells, Error *error);
