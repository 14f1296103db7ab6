// The particle-mesh sum: spread the circulation onto a grid, convolve, and interpolate.
#pragma once

#include "velocity/census.h"
#include "velocity/convolution.h"
#include "velocity/slabs.h"

// Working memory. Zeroed, it is ready for use.
typedef struct {
    Slabs slabs;
    Convolution convolution;
    Buffer window, circulation, velocity;
} Mesh;

// The level to try first.
int64_t mesh_first_refinement(const Law *law);

// About how many nodes a mesh over `core` has, its padding along the wall included.
double mesh_nodes(const Law *law, Bounds core, int64_t refinement);

// In τ, for `points` in `core`. It is infinite if the mesh would be too large to keep.
double mesh_cost(const Law *law, Bounds core, int64_t refinement, double points);

// Sets the velocity that the sources in `core` give its targets, and zero at other targets. The
// mesh estimates its own error, and leaves in `shape` the level to use next. If that is
// finer than the level it was given, the tolerance was missed and no velocity has been set.
Status mesh_sum(Team *team, Mesh *mesh, const Law *law, Batches batches, const Census *census,
                Bounds core, MeshShape *shape);

void mesh_release(Mesh *mesh);
