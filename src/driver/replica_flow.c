#include "driver/replica_flow.h"

// A surface's outputs have a value for each panel.
static bool have_same_layout(const Surfaces *a, const Surfaces *b) {
    if (!a || !b || a->count != b->count) return !a && !b;
    for (int s = 0; s < a->count; s++)
        if (a->surface[s].panels.count != b->surface[s].panels.count) return false;
    return true;
}

Status replica_flow_create(Comm *comm, const Plan *plan, int64_t replica, ReplicaFlow **created) {
    const Job *job = plan->job;
    ReplicaFlow *own = *created = allocate(&comm->error, 1, sizeof *own);
    if (own) {
        own->flow = plan->given_flow;
        own->method = plan->given_method;
        job->variation.apply(job->variation.context, replica, &own->flow, &comm->error);
    }
    if (comm_check_error(comm) != OK || !own) return comm->error.status;
    TRY(method_resolve(comm, &own->flow, &own->method, plan->watched, &own->setup));
    if (!have_same_layout(own->flow.surfaces, job->flow.surfaces))
        return fail(&comm->error, BAD_INPUT,
                    "its surfaces have other panels than the job's; give -blob, and shapes of one "
                    "size");
    return OK;
}

void replica_flow_destroy(ReplicaFlow *own) {
    if (own) setup_release(&own->setup);
    free(own);
}
