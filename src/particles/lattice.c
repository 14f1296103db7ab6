#include "particles/lattice.h"

static Zone zone_of(double spacing, int64_t each_side, double period, double top, double row_height,
                    int64_t rows) {
    const int64_t columns =
        period > 0 ? (int64_t)clamp(round(period / spacing), 1, 1e15) : 2 * each_side + 1;
    const double half_width = period > 0 ? period / 2 : (double)columns * spacing / 2;
    return (Zone){{-half_width, half_width, top - (double)rows * row_height, top}, columns, rows};
}

Lattice lattice_of(const double h[3], const int64_t n[3], double period) {
    const Zone fine = zone_of(h[1], n[1], period, -h[2] / 2, h[2], n[2]);
    return (Lattice){fine, zone_of(h[0], n[0], period, fine.bounds.low2, h[0], n[0])};
}

Bounds lattice_bounds(const Lattice *lattice) {
    return bounds_join(lattice->fine.rows ? lattice->fine.bounds : NO_BOUNDS,
                       lattice->coarse.rows ? lattice->coarse.bounds : NO_BOUNDS);
}

double lattice_points(const Lattice *lattice) {
    return (double)lattice->fine.columns * (double)lattice->fine.rows +
           (double)lattice->coarse.columns * (double)lattice->coarse.rows;
}

Status zone_cells(Zone zone, Cells *cells, Error *error) {
    const int64_t first = cells->count;
    if (zone.rows > 0) TRY(cells_tile(cells, zone.bounds, zone.columns, zone.rows, error));
    for (int64_t c = first; c < cells->count; c++)
        cells->cell[c].width = cells->cell[c].height = 0;
    return OK;
}
