#include "boundary/induction.h"

static void add_uniform(double *u, int64_t count, double speed) {
    for (int64_t i = 0; u && speed != 0 && i < count; i++)
        u[i] += speed;
}

// The paper's kernel gives u = 0 on the wall, so with it the wall's sheets carry the stream, and no
// uniform velocity is added.
Status induction_apply(Induction *induction, SumRequest request, Complex stream) {
    TRY(velocity_sum(induction->velocity, request));
    if (induction->kernel.kind == KERNEL_PAPER) return OK;
    for (const Batch *batch = request.batches.batch;
         batch < request.batches.batch + request.batches.count; batch++) {
        add_uniform(batch->u1, batch->count, creal(stream));
        add_uniform(batch->u2, batch->count, cimag(stream));
    }
    if (induction->wake.count == 0) return OK;
    wake_add_velocity(&induction->wake, induction->zone, induction->kernel, request.batches,
                      &induction->nodes, &induction->comm->error);
    return OK;
}

SumRequest request_at(const BoundaryStep *step, Batch targets, SumStorage *storage, Error *error) {
    storage->batches.count = 0;
    batch_list_add(&storage->batches, targets, error);
    for (int b = 0; b < step->particles.count; b++) {
        Batch sources = step->particles.batch[b];
        sources.u1 = sources.u2 = NULL;
        batch_list_add(&storage->batches, sources, error);
    }
    storage->shape = step->mesh;
    return (SumRequest){
        .batches = batches_in(&storage->batches), .shape = &storage->shape, .is_one_off = true};
}
