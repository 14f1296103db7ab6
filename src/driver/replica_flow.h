// A replica's own flow and method, for a job whose inputs vary between replicas. Each such replica
// goes through the whole set-up, and so gets the step and the blob that suit it. All replicas still
// share the job's output grid and schedule.
#pragma once

#include "driver/context.h"

// The flow points into the setup, so this must not move.
typedef struct {
    Flow flow;
    Method method;
    Setup setup;
} ReplicaFlow;

// Records in the run's provenance which settings were left for each replica to choose. A restart
// takes them from the earlier run, because its own job holds that run's choices as if they had been
// given. Call it before any file is written. It is not collective.
void replica_flow_note_options(RunContext *run);

// Varies the job's flow for a replica, and resolves it. Refuses (BAD_INPUT) a flow that is not
// valid, or whose outputs would not have the job's layout. It is collective. Destroy the flow
// whatever the outcome.
Status replica_flow_create(Comm *comm, const RunContext *run, int64_t replica,
                           ReplicaFlow **created);

// Takes NULL.
void replica_flow_destroy(ReplicaFlow *own);
