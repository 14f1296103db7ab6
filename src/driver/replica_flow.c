#include "driver/replica_flow.h"

#include <stddef.h>
#include <stdio.h>
#include <string.h>

#define MEMBER(name)                                                                               \
    { #name " ", offsetof(Method, name), sizeof((Method){0}.name) }

// The members of a Method that the set-up chooses if they are zero.
static const struct {
    const char *name;
    size_t offset, size;
} CHOICES[] = {
    MEMBER(lattice_h),  MEMBER(lattice_n), MEMBER(copies),       MEMBER(particles),
    MEMBER(dt),         MEMBER(blob),      MEMBER(adapt),        MEMBER(step_slack),
    MEMBER(wall),       MEMBER(layer),     MEMBER(wake),         MEMBER(noise),
    MEMBER(integrator), MEMBER(kernel),    MEMBER(velocity_tol), MEMBER(corner_refinement)};

void replica_flow_note_options(RunContext *run) {
    static const char ZEROS[sizeof(Method)];
    if (!run->job->variation.apply) return;
    const Provenance *stored = &run->previous->provenance;
    const bool is_restart = run->job->restart && stored->count > 0;
    char *names = run->spec.provenance.replica_options;
    for (int c = 0; c < COUNT_OF(CHOICES); c++) {
        const char *given = (const char *)&run->plan->given_method + CHOICES[c].offset;
        if (is_restart ? strstr(stored->replica_options, CHOICES[c].name) != NULL
                       : memcmp(given, ZEROS, CHOICES[c].size) == 0)
            snprintf(names + strlen(names), sizeof stored->replica_options - strlen(names), "%s",
                     CHOICES[c].name);
    }
}

static Method method_as_given(const RunContext *run) {
    Method method = run->plan->given_method;
    for (int c = 0; c < COUNT_OF(CHOICES); c++)
        if (strstr(run->spec.provenance.replica_options, CHOICES[c].name))
            memset((char *)&method + CHOICES[c].offset, 0, CHOICES[c].size);
    return method;
}

// A surface's outputs have a value for each panel.
static bool have_same_layout(const Surfaces *a, const Surfaces *b) {
    if (!a || !b || a->count != b->count) return !a && !b;
    for (int s = 0; s < a->count; s++)
        if (a->surface[s].panels.count != b->surface[s].panels.count) return false;
    return true;
}

Status replica_flow_create(Comm *comm, const RunContext *run, int64_t replica,
                           ReplicaFlow **created) {
    const Plan *plan = run->plan;
    const Job *job = plan->job;
    ReplicaFlow *own = *created = allocate(&comm->error, 1, sizeof *own);
    if (own) {
        own->flow = plan->given_flow;
        own->method = method_as_given(run);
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
