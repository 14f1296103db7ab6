#include "driver/replica_flow.h"

#include "driver/schedule.h"
#include "setup/checks.h"
#include "setup/geometry_setup.h"

Status replica_flow_draw(Comm *comm, const Job *given, InputDraw draw, bool is_full,
                         ReplicaFlow **created) {
    ReplicaFlow *own = *created = allocate(&comm->error, 1, sizeof *own);
    if (own) own->job = *given;
    if (comm_check_error(comm) != OK || !own) return comm->error.status;
    own->job.warnings.count = 0;
    return given->random.apply(comm, given->random.context, draw, is_full, &own->job,
                               &own->storage);
}

Status replica_flow_resolve(Comm *comm, ReplicaFlow *own, Bounds watched) {
    own->setup.warnings = own->job.warnings;
    TRY(method_resolve(comm, &own->job.flow, &own->job.method, watched, &own->setup));
    return schedule_check_steps(&own->job, &comm->error);
}

Status replica_flow_check(ReplicaFlow *own, Error *error) {
    Job *job = &own->job;
    TRY(check_settings(&job->flow, &job->method, error));
    TRY(place_solids(&job->flow, &own->setup.solids, error));
    return place_box(&job->flow, &job->method, error);
}

void replica_flow_destroy(ReplicaFlow *own) {
    if (!own) return;
    panel_map_release(&own->panel_map);
    setup_release(&own->setup);
    own->job.random.release(own->storage);
    free(own);
}
