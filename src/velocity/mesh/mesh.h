// The particle-mesh sum: spread the circulation onto a grid, convolve, and interpolate.
//
// It estimates its own error, and leaves in the sum's shape the refinement to use next.
#pragma once

#include "velocity/evaluator.h"

extern const Evaluator MESH;

// The refinement to try first.
int64_t mesh_first_refinement(const BiotSavart *kernel);

// About how many nodes a mesh over `core` has, its padding along the wall included.
double mesh_nodes(const BiotSavart *kernel, Bounds core, int64_t refinement);

// A larger mesh is avoided, unless it was asked for by name. For a sum that is not repeated, the
// limit is about the memory of a tree.
double mesh_max_nodes(double points, bool is_one_off);
