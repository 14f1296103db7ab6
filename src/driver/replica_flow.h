// The flow and the method of one draw of a job's random inputs. Each draw goes through the whole
// set-up, and so gets the step and the blob that suit it. All still share the job's output grid and
// times. Functions that take a communicator are collective.
#pragma once

#include "driver/job.h"
#include "geometry/panel_map.h"
#include "setup/resolve.h"

// The job's flow points into the storage and the setup, so this must not move.
typedef struct {
    Job job;
    void *storage;
    Setup setup;
    PanelMap panel_map; // from its own panels to those of the result, if its owner builds that
} ReplicaFlow;

// Draws the inputs into a copy of `given`, a job that has not been resolved. Destroy the flow
// whatever the outcome.
Status replica_flow_draw(Comm *comm, const Job *given, InputDraw draw, bool is_full,
                         ReplicaFlow **created);

// Resolves a flow that has been drawn. Refuses (BAD_INPUT) one that is not valid.
Status replica_flow_resolve(Comm *comm, ReplicaFlow *own, Bounds watched);

// Makes only those checks of replica_flow_resolve() that need no analysis of the fields. The flow
// cannot be resolved afterwards. It is not collective.
Status replica_flow_check(ReplicaFlow *own, Error *error);

// Takes NULL.
void replica_flow_destroy(ReplicaFlow *own);
