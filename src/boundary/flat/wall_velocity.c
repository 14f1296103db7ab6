#include "boundary/flat/wall_velocity.h"

#include "flow/checked_evaluation.h"

double wall_speed(const Flow *flow, double x1, double time, Error *error) {
    return field_checked(&flow_flat_wall_velocity(flow)[0], x1, 0, time, error);
}

bool wall_velocity_needs_probes(const WallVelocity *velocity) {
    return velocity->kernel.kind == KERNEL_IMAGE &&
           (flow_flat_wall_velocity(velocity->flow)[0].at ||
            domain_has_surfaces(&velocity->flow->domain));
}

Status wall_velocity_probes(WallVelocity *velocity, Panels panels, Batch *probes) {
    Comm *comm = velocity->comm;
    const Range local = comm_local_range(comm, panels.count);
    if (velocity->blob_error.along[0] == 0) blob_error_tabulate(&velocity->blob_error);
    buffer_reserve(&comm->error, &velocity->errors, panels.count, sizeof(double));
    particles_resize(&velocity->probes, local.count, &comm->error);
    TRY(comm_check_error(comm));
    for (int64_t i = 0; i < local.count; i++)
        particles_set(&velocity->probes, i, panel_centre(panels, local.first + i), 0, 0);
    *probes = as_targets(&velocity->probes);
    return OK;
}

static Status remove_blob_error(WallVelocity *velocity, Panels panels, double time,
                                Batches targets) {
    Comm *comm = velocity->comm;
    const Domain *domain = &velocity->flow->domain;
    const Particles *probes = &velocity->probes;
    const int64_t first = comm_local_range(comm, panels.count).first;
    double *errors = velocity->errors.data;
    for (int64_t i = 0; i < probes->count; i++)
        errors[first + i] =
            (probes->u1[i] - wall_speed(velocity->flow, probes->x1[i], time, &comm->error)) *
            panel_sticking_share(domain, panels, first + i);
    comm_allgather_blocks(comm, errors, panels.count);
    for (const Batch *batch = targets.batch; batch < targets.batch + targets.count; batch++)
        for (int64_t i = 0; batch->u1 && i < batch->count; i++)
            if (fabs(batch->x2[i]) < velocity->kernel.blob)
                batch->u1[i] -= panels_value(panels, errors, domain->period, batch->x1[i]) *
                                blob_error_at(velocity->blob_error.along,
                                              fabs(batch->x2[i]) / velocity->kernel.blob);
    return OK;
}

// The paper's kernel gives the velocity relative to the wall, so the wall's uniform speed is added.
Status wall_velocity_correct(WallVelocity *velocity, Panels panels, double time, Batches targets) {
    // At t = 0 the flow may really slip, so the velocity on the wall is not an error.
    if (wall_velocity_needs_probes(velocity))
        return time > 0 ? remove_blob_error(velocity, panels, time, targets) : OK;
    if (!flow_flat_wall_velocity(velocity->flow)[0].at) return OK;
    const double speed = wall_speed(velocity->flow, 0, time, &velocity->comm->error);
    for (const Batch *batch = targets.batch; batch < targets.batch + targets.count; batch++)
        for (int64_t i = 0; batch->u1 && i < batch->count; i++)
            batch->u1[i] += speed;
    return OK;
}

void wall_velocity_release(WallVelocity *velocity) {
    particles_release(&velocity->probes);
    buffer_release(&velocity->errors);
}
