// The paper's lattice in the fluid: a fine zone at the wall and a coarse one below it. Their cells
// tile the region from depth h2/2 down. Nothing here is collective.
#pragma once

#include "particles/cells.h"

// Points at the centres of a grid of cells.
typedef struct {
    Bounds bounds;
    int64_t columns, rows;
} Zone;

typedef struct {
    Zone fine, coarse;
} Lattice;

// From h = (h0, h1, h2) and n = (N0, N1, N2). With a period, the columns tile it.
Lattice lattice_of(const double h[3], const int64_t n[3], double period);

Bounds lattice_bounds(const Lattice *lattice);
double lattice_points(const Lattice *lattice);

// Appends a cell for each point of a zone. A point whose cell is cut by the edge of
// `within` stands for the part inside.
Status zone_cells(Zone zone, Bounds within, Cells *cells, Error *error);
