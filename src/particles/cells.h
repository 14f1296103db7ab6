// Cells: rectangles that each hold an amount of circulation, from which particles are seeded. The
// functions that take a Comm are collective.
#pragma once

#include "base/comm.h"
#include "geometry/domain.h"

typedef struct {
    double x1, x2;       // the centre
    float width, height; // the extent over which particles are scattered; 0 for a point
    double area;
} Cell;

static inline Cell cell_over(Bounds b) {
    return (Cell){(b.low1 + b.high1) / 2, (b.low2 + b.high2) / 2, (float)bounds_width(b),
                  (float)bounds_height(b), bounds_area(b)};
}

// Estimates the fraction of a cell that is in the fluid, from the centres of its quarters.
double cell_fluid_fraction(const Cell *cell, const Domain *domain);

// Owns its arrays. A zeroed list is empty.
typedef struct {
    int64_t count;
    Cell *cell;
    double *amount;
    bool is_row;         // each cell lies to the right of the one before
    bool is_distributed; // each rank has a range of the list; otherwise each has all of it
} Cells;

// Appends `count` cells with zero amounts, for the caller to fill in.
Status cells_extend(Cells *cells, int64_t count, Error *error);

// Appends a grid of cells that tile `bounds`, in order along a Hilbert curve.
Status cells_tile(Cells *cells, Bounds bounds, int64_t columns, int64_t rows, Error *error);

// Sorts the cells from `first` on along a Hilbert curve.
Status cells_sort(Cells *cells, int64_t first, Error *error);

// Sorts all the ranks' cells into one list along a Hilbert curve, and distributes it about evenly.
Status cells_distribute(Comm *comm, Cells *cells);

// Appends copies of `others`.
Status cells_append(Cells *cells, const Cells *others, Error *error);

// Returns Σ|amount| over all the cells, with the same bits on any number of ranks.
double cells_mass(Comm *comm, const Cells *cells);

void cells_release(Cells *cells);
