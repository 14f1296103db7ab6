// The description of a job: the flow, the method, the replicas and the outputs that one command
// asks for, as plain values. Zero means that a setting is chosen automatically, or is off.
#pragma once

#include <stdbool.h>

#include "base/warnings.h"
#include "diagnostics/diagnostics.h"
#include "driver/random_inputs.h"
#include "random/sampling.h"
#include "scheme/method.h"
#include "store/setting.h"

typedef enum { SWITCH_DEFAULT, SWITCH_ON, SWITCH_OFF } Switch;

typedef struct Job {
    Flow flow;
    Method method;
    int64_t replicas, first_replica;
    RandomInputs random;
    Sampling sampling; // SAMPLING_DEFAULT if no name has a law
    int64_t draw;      // the replica whose random inputs all have; -1 if each has its own
    ReplicaOptions replica_options;
    const char *output;
    bool overwrite, output_particles;
    Switch output_replicas;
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

// Whether each replica has a flow of its own.
static inline bool job_varies(const Job *job) {
    return job->random.apply && job->draw < 0;
}

// Returns the draw that gives a replica its random inputs.
static inline InputDraw job_draw_of(const Job *job, int64_t replica) {
    return (InputDraw){DRAW_OF_REPLICA, job->draw < 0 ? replica : job->draw};
}

// Returns the bounds of the output grid in the solver's frame.
static inline Bounds job_grid_bounds(const Job *job) {
    return domain_mirror(&job->flow.domain, (Bounds){job->grid_x1.min, job->grid_x1.max,
                                                     job->grid_x2.min, job->grid_x2.max});
}
