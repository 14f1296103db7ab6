// The particle-mesh (vortex-in-cell) evaluator of the Biot-Savart sum. It spreads the circulation
// onto a grid with cubic B-splines, convolves it with the kernel by FFT, and interpolates the
// velocity.
//
// Each sum estimates its own error, and stores the refinement for the next in its MeshShape. The
// functions below are not collective.
#pragma once

#include "velocity/evaluator.h"

extern const Evaluator MESH;

// Returns the refinement to try first.
int64_t mesh_first_refinement(const BiotSavart *kernel);

// Estimates the number of nodes of a mesh over `box`, including its zero padding along x1.
double mesh_nodes(const BiotSavart *kernel, Bounds box, int64_t refinement);

// Returns the number of nodes above which the automatic choice avoids a mesh. For a one-off sum,
// the limit corresponds to about the memory of the FMM.
double mesh_max_nodes(double points, bool is_one_off);
