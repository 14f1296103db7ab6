#include "boundary/induction.h"

#include <string.h>

static void add_uniform(double *u, int64_t count, double speed) {
    for (int64_t i = 0; u && speed != 0 && i < count; i++)
        u[i] += speed;
}

// The paper's kernel gives u = 0 on the wall, so with it the wall's sheets carry the stream.
Status induction_apply(Induction *induction, SumRequest request, Complex stream) {
    TRY(velocity_sum(induction->velocity, request));
    if (induction->kernel.kind == KERNEL_PAPER) return OK;
    for (const Batch *batch = request.batches.batch;
         batch < request.batches.batch + request.batches.count; batch++) {
        add_uniform(batch->u1, batch->count, creal(stream));
        add_uniform(batch->u2, batch->count, cimag(stream));
    }
    if (induction->wake->count == 0) return OK;
    wake_add_velocity(induction->wake, induction->zone, induction->kernel, request.batches,
                      &induction->nodes, &induction->comm->error);
    return OK;
}

SumRequest request_at(const BoundaryStep *step, Batch targets, Batch batches[MAX_BATCHES],
                      MeshShape *shape) {
    batches[0] = targets;
    for (int b = 0; b < step->vorticity.count; b++) {
        batches[1 + b] = step->vorticity.batch[b];
        batches[1 + b].u1 = batches[1 + b].u2 = NULL;
    }
    *shape = step->mesh;
    return (SumRequest){
        .batches = {batches, 1 + step->vorticity.count}, .shape = shape, .is_one_off = true};
}

BoundaryStep step_with(const BoundaryStep *step, Batch added, Batch batches[MAX_BATCHES]) {
    BoundaryStep longer = *step;
    memmove(batches, step->vorticity.batch, (size_t)step->vorticity.count * sizeof *batches);
    batches[step->vorticity.count] = added;
    longer.vorticity = (Batches){batches, step->vorticity.count + 1};
    return longer;
}
