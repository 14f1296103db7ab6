// Determines which dimensions of a stored array are x1, x2 and time, and finds their coordinates.
#pragma once

#include "input/array/array_file.h"

enum { ALONG_X1 = INPUT_X1, ALONG_X2 = INPUT_X2, ALONG_TIME = INPUT_TIME, DIRECTION_COUNT };

typedef struct {
    int dimension;       // the field's dimension along this direction, or -1 if it has none
    Dataset coordinates; // a vector, or a meshgrid matrix with the field's last two sizes
} FieldAxis;

// Returns the direction that the last part of `path` names, such as x, x1 or time, or -1.
int direction_named(const char *path);

// Uses dimension scales first, then labels, and then the shapes of the coordinates. Refuses a field
// whose axes remain ambiguous.
Status field_axes_find(ArrayFile file, const Dataset *field, FieldAxis axes[DIRECTION_COUNT],
                       Error *error);

// Reads as many coordinates as the field has in that dimension.
Status field_axis_read(ArrayFile file, const Dataset *field, const FieldAxis *axis, double *nodes,
                       Error *error);
