// The options of a run, in the form that files record.
#pragma once

#include <stdbool.h>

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
    bool is_integer;
    bool is_given; // by the user, rather than chosen
} Setting;

typedef struct {
    const Setting *settings;
    int count;
    // In a job whose flow varies, these are the settings that each replica chooses for itself, each
    // followed by a space. It is empty in any other job.
    char replica_options[256];
} Provenance;
