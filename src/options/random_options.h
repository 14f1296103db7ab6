// The random inputs of a job, as the driver sees them (driver/random_inputs.h): finds the options
// that depend on random names or fields, and evaluates those for each draw. A function is
// collective only if it takes a Comm.
#pragma once

#include "options/definitions.h"
#include "options/flow_inputs.h"
#include "options/samples_file.h"

// It owns the table and the definitions, borrows the rest, and must not move.
typedef struct {
    const Database *database;
    const Job *job;
    const FlowInputs *first; // the evaluation that filled in the job
    SamplesFile samples;
    Definitions definitions;
    VaryingOptions varying;
} RandomOptions;

// Reads the names, evaluates all options into `inputs` and `job`, and gives the job its random
// inputs if it has any. Random names take their central values for this, or a pilot's if those make
// the input invalid. Refuses (BAD_INPUT) a random value for an option that all replicas must share.
// Release `random` and `inputs` whatever the outcome.
Status random_options_evaluate(Comm *comm, const Database *database, RandomOptions *random,
                               FlowInputs *inputs, Job *job);
void random_options_release(RandomOptions *random);

// Writes NAME=TEXT for each numeric option that varies, with semicolons between them, since its own
// setting holds only one draw's number. Returns whether there is any.
bool random_options_write(const RandomOptions *random, FILE *stream);
