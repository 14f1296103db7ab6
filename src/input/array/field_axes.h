// Which dimension of a stored field is x1, x2 or time, and where its coordinates are.
#pragma once

#include "input/array/array_file.h"

enum { ALONG_X1 = MEANS_X1, ALONG_X2 = MEANS_X2, ALONG_TIME = MEANS_TIME, DIRECTIONS };

typedef struct {
    int dimension;       // of the field; -1 if it has none in this direction
    Dataset coordinates; // a list or, as meshgrid makes it, a table of the field's last two sizes
} FieldAxis;

// The direction that the last part of a path names, such as x, x1 or time; -1 if none.
int direction_named(const char *path);

// Goes by dimension scales, then labels, then the shapes of the coordinates. Never guesses.
Status field_axes_find(ArrayFile file, const Dataset *field, FieldAxis axes[DIRECTIONS],
                       Error *error);

// Reads as many coordinates as the field has in that dimension.
Status field_axis_read(ArrayFile file, const Dataset *field, const FieldAxis *axis, double *nodes,
                       Error *error);
