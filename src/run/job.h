// Everything that one command asks for, as plain values. Zero means "choose for me" or "off".
#pragma once

#include <stdbool.h>

#include "measure/measure.h"
#include "scheme/method.h"

typedef struct {
    Flow flow;
    Method method;
    int64_t replicas, first_replica;
    const char *output;
    bool overwrite, output_particles;
    double output_every, history_every; // in flow time
    Axis grid_x1, grid_x2;
    double checkpoint_every, max_walltime; // in seconds
    bool restart, dry_run;
    int64_t velocity_check; // steps between samples of the sum's true error
    const char *profile;    // a CSV file for each rank's ledger
} Job;

// What it means for two runs if an option differs between them.
typedef enum {
    ROLE_PHYSICS, // they compute different things: no restart, no merge
    ROLE_LAYOUT,  // they sample it at different places or times: no restart, no merge
    ROLE_EXTENT,  // one goes further, or has other replicas
    ROLE_CONTROL  // nothing: the results are the same
} Role;

// One resolved option, as a result file records it.
typedef struct {
    const char *name; // without the dash
    Role role;
    const char *text; // as it could be typed again, numbers to the last bit
    bool is_number;   // a single number, which is then stored as one
    bool is_whole;
} Setting;

typedef struct {
    const Setting *settings;
    int count;
} Provenance;
