// The interface through which the driver draws a job's random inputs. The options implement it.
#pragma once

#include "base/comm.h"
#include "base/warnings.h"

// Beside the draws of the replicas, there are a few that depend on neither the seed nor the
// replicas that a job runs. These settle what all parts of an ensemble must share. The central draw
// has each law's median and each column's mean, and the pilots span the laws or the table.
typedef struct {
    enum { DRAW_CENTRAL, DRAW_OF_PILOT, DRAW_OF_REPLICA } kind;
    int64_t number;
} InputDraw;

enum { PILOT_COUNT = 8, MAX_RANDOM_NAMES = 128 };

struct Job;

// It borrows all that it points to. Zeroed, the job has no random input.
typedef struct {
    const void *context;
    const char *const *names; // the random names; a job with only random fields has none
    int name_count;
    bool moves_boundaries; // a point may be fluid in one replica and solid in another

    // Gives the value of each name, or NaN if it has none. It is not collective.
    void (*sample)(const void *context, InputDraw draw, double *values);

    // Changes a copy of the job, as that was given, to the draw's. It is collective. Unless it
    // `is_full`, the fields may be another draw's, and the job serves only for checks. The job then
    // points into `storage`, which the caller releases whatever the outcome.
    Status (*apply)(Comm *comm, const void *context, InputDraw draw, bool is_full, struct Job *job,
                    void **storage);
    void (*release)(void *storage);
} RandomInputs;

typedef struct {
    char text[400];
} DrawName;

// Returns a name such as "replica 3 (U = 1.2, k = 0.01)". It is not collective.
DrawName draw_name(InputDraw draw, const char *const *names, const double *values, int count);
DrawName random_inputs_name(const RandomInputs *random, InputDraw draw);

// Adds those of a replica's warnings that differ from all in `all` by more than their numbers, each
// with the replica's number. It is not collective.
void replica_warnings_merge(Warnings *all, const Warnings *own, int64_t replica);
