// Parses the coordinates of a body's outline, or of an airfoil in Selig or Lednicer format, from
// text.
#pragma once

#include "base/complex_math.h"
#include "base/memory.h"

enum { MAX_POINT_FILE_BYTES = 1 << 24 };

// The points x + iy. The caller releases `point` with free().
typedef struct {
    int64_t count;
    Complex *point;
} PointList;

// Parses rows of x and y, which titles may precede and text may follow. A header may name the
// columns. Modifies `text`. An error names the line.
Status point_table_parse(char *text, PointList *list, Error *error);

// Parses an airfoil as point_table_parse does an outline. Its points may go once round (Selig) or
// surface by surface (Lednicer). The resulting list always goes once round.
Status airfoil_table_parse(char *text, PointList *list, Error *error);
