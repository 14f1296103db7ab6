// The description of a job: the flow, the method, the replicas and the outputs that one command
// asks for, as plain values. Zero means that a setting is chosen automatically, or is off.
#pragma once

#include <stdbool.h>

#include "base/warnings.h"
#include "diagnostics/diagnostics.h"
#include "scheme/method.h"
#include "store/setting.h"

// Gives each replica a flow of its own. `apply` changes a copy of the job's flow, as that was
// given, and must do the same on every rank. Zeroed, all replicas share the job's flow.
typedef struct {
    Status (*apply)(const void *context, int64_t replica, Flow *flow, Error *error);
    const void *context;
} FlowVariation;

typedef struct {
    Flow flow;
    Method method;
    int64_t replicas, first_replica;
    FlowVariation variation;
    const char *output;
    bool overwrite, output_particles;
    const char *const *requested_outputs; // names for output_layout_complete()
    double output_every, history_every;   // in simulated time
    double average_from, average_every;   // average_from is NaN if there are no averages
    Axis grid_x1, grid_x2;
    Probes probes;
    double checkpoint_every, max_walltime; // in seconds of wall-clock time
    bool restart, dry_run;
    int64_t velocity_check; // the steps between measurements of the velocity sum's error
    const char *profile;    // the path of a CSV file for the ranks' profiles
    Warnings warnings;      // those that arose while the options were read
} Job;

// Returns the bounds of the output grid in the solver's frame.
static inline Bounds job_grid_bounds(const Job *job) {
    return domain_mirror(&job->flow.domain, (Bounds){job->grid_x1.min, job->grid_x1.max,
                                                     job->grid_x2.min, job->grid_x2.max});
}
