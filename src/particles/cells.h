// Circulation as amounts in cells, which particles are born from.
#pragma once

#include "base/comm.h"
#include "geometry/bounds.h"

typedef struct {
    double x1, x2;       // the centre
    float width, height; // over which particles are scattered; 0 puts them at the centre
    double area;
} Cell;

static inline Cell cell_over(Bounds b) {
    return (Cell){(b.low1 + b.high1) / 2, (b.low2 + b.high2) / 2, (float)bounds_width(b),
                  (float)bounds_height(b), bounds_area(b)};
}

// Zeroed, it is an empty list.
typedef struct {
    int64_t count;
    Cell *cell;
    double *amount;
    bool is_row;         // each cell lies to the right of the one before
    bool is_distributed; // each rank has a run of the list; else all have the whole of it
} Cells;

// Appends `count` cells for the caller to fill in, with no amounts. Not collective.
Status cells_extend(Cells *cells, int64_t count, Error *error);

// Appends a grid of cells that tile `bounds`, in order along a Hilbert curve. Not collective.
Status cells_tile(Cells *cells, Bounds bounds, int64_t columns, int64_t rows, Error *error);

// Puts the cells from `first` on in order along a Hilbert curve. Not collective.
Status cells_sort(Cells *cells, int64_t first, Error *error);

// Makes all the ranks' cells one list in that order, and deals it out about evenly.
Status cells_distribute(Comm *comm, Cells *cells);

// Appends copies of `others`. Not collective.
Status cells_append(Cells *cells, const Cells *others, Error *error);

// Σ|amount| over the whole list.
double cells_mass(Comm *comm, const Cells *cells);

void cells_release(Cells *cells);
