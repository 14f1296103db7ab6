#include "boundary/boundary.h"

Status boundary_probe(Boundary *boundary, const BoundaryStep *step, Batch targets) {
    Batch batches[MOST_BATCHES] = {targets};
    for (int b = 0; b < step->vorticity.count; b++)
        batches[1 + b] = step->vorticity.batch[b];
    MeshShape shape = step->mesh;
    const SumRequest request = {
        .batches = {batches, 1 + step->vorticity.count}, .shape = &shape, .is_one_off = true};
    return boundary->kind->velocity(boundary, request, step->stream);
}
