// The resolved options of a run, in the form in which results and checkpoints record them.
#pragma once

#include <stdbool.h>
#include <string.h>

// An option's role says what follows if two runs differ in it.
typedef enum {
    ROLE_PHYSICS, // they compute different flows, so they cannot be restarted or merged
    ROLE_LAYOUT,  // they sample at other places or times, with the same consequence
    ROLE_EXTENT,  // one has a later end time or other replicas
    ROLE_CONTROL  // their results are the same
} Role;

// One resolved option, as a result file records it.
typedef struct {
    const char *name; // without the dash
    Role role;
    const char *text; // the value as it could be typed again, with numbers exact to the bit
    bool is_number;   // the value is one number, and is stored as a number
    bool is_integer;
    bool is_given; // the user gave it; otherwise it is a default
} Setting;

// In a job whose flow varies, these are the settings that each replica chooses for itself, each
// with a space on both sides. It is empty in any other job.
typedef struct {
    char names[256];
} ReplicaOptions;

static inline bool replica_options_include(const ReplicaOptions *options, const char *name) {
    for (const char *at = options->names; (at = strstr(at, name)); at++)
        if (at > options->names && at[-1] == ' ' && at[strlen(name)] == ' ') return true;
    return false;
}

typedef struct {
    const Setting *settings;
    int count;
    ReplicaOptions replica_options;
} Provenance;
