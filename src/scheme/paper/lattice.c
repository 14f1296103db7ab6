#include "scheme/paper/lattice.h"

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
    return bounds_union(lattice->fine.rows ? lattice->fine.bounds : NO_BOUNDS,
                        lattice->coarse.rows ? lattice->coarse.bounds : NO_BOUNDS);
}

double lattice_points(const Lattice *lattice) {
    return (double)lattice->fine.columns * (double)lattice->fine.rows +
           (double)lattice->coarse.columns * (double)lattice->coarse.rows;
}

// Returns the part of a lattice cell that lies inside `within`.
static Cell clip_cell(Cell cell, double width, double height, Bounds within) {
    const Bounds full =
        bounds_expand((Bounds){cell.x1, cell.x1, cell.x2, cell.x2}, width / 2, height / 2);
    const Bounds part = bounds_intersect(full, within);
    const double area = bounds_empty(part) ? 0 : bounds_width(part) * bounds_height(part);
    if (area > (1 - 1e-9) * cell.area) return cell;
    if (area < 1e-9 * cell.area) return (Cell){cell.x1, cell.x2, 0, 0, 0};
    return cell_over(part);
}

Status zone_cells(Zone zone, Bounds within, Cells *cells, Error *error) {
    if (zone.rows == 0) return OK;
    const int64_t first = cells->count;
    TRY(cells_tile(cells, zone.bounds, zone.columns, zone.rows, error));
    const double width = bounds_width(zone.bounds) / (double)zone.columns;
    const double height = bounds_height(zone.bounds) / (double)zone.rows;
    for (int64_t c = first; c < cells->count; c++)
        cells->cell[c] = clip_cell(cells->cell[c], width, height, within);
    return OK;
}
