// Parses the sections of a legacy VTK file, ASCII or binary, that holds STRUCTURED_POINTS, a
// RECTILINEAR_GRID or a STRUCTURED_GRID.
#pragma once

#include "input/table/columns.h"

enum { MAX_VTK_NAME_LENGTH = 128, MAX_VTK_ARRAYS = 256 };

typedef enum { VTK_ON_DATASET, VTK_ON_POINTS, VTK_ON_CELLS } VtkLocation;

typedef struct {
    char name[MAX_VTK_NAME_LENGTH];
    VtkLocation location;
    int64_t tuples, components;
    double *values; // the components of a tuple are adjacent
} VtkArray;

// A VtkFile owns its values, and is empty when zeroed. Its points are given by `points`, or else by
// `axes`, or else by `origin` and `spacing`.
typedef struct {
    int64_t dimensions[3]; // the numbers of points, of which the first index varies fastest
    double origin[3], spacing[3];
    VtkArray axes[3], points;
    VtkArray arrays[MAX_VTK_ARRAYS];
    int array_count;
} VtkFile;

// Returns the number of points or cells along an index direction.
static inline int64_t vtk_extent(const VtkFile *file, VtkLocation location, int direction) {
    const int64_t points = file->dimensions[direction];
    return location == VTK_ON_CELLS && points > 1 ? points - 1 : points;
}

static inline int64_t vtk_size(const VtkFile *file, VtkLocation location) {
    return vtk_extent(file, location, 0) * vtk_extent(file, location, 1) *
           vtk_extent(file, location, 2);
}

// Returns whether the header, which starts at `text`, says BINARY.
bool vtk_file_is_binary(const char *text);

// Checks that every array fits the grid. The caller releases `file`, on failure too.
Status vtk_file_parse(TableSource source, VtkFile *file, Error *error);

void vtk_file_release(VtkFile *file);
