// The command line and its options files, checked and turned into a plain Job.
#pragma once

#include <stdbool.h>

#include "base/comm.h"
#include "driver/job.h"

typedef struct Options Options;
typedef enum { REQUEST_RUN, REQUEST_HELP, REQUEST_VERSION } Request;

// Collective. Rank 0 reads all files and passes on what they hold. On failure `options` is NULL.
Status options_read(Comm *comm, int argc, char **argv, Options **options);
void options_destroy(Options *options);

Request options_request(const Options *options);

// The Job borrows from the Options. It is empty unless the request is to run.
Job *options_job(Options *options);

// Every option that has a value in `resolved`. `options` owns the settings until the next call.
Status options_describe(Options *options, const Job *resolved, Provenance *provenance,
                        Error *error);

// Whether the user gave this option, which is named without its dash.
bool options_given(const Options *options, const char *name);

// Sets a number, list, choice or flag of the Job from the text of a Setting. Formulas, files, the
// geometry and ROLE_CONTROL come from the user alone, so their settings, like unknown ones, change
// nothing.
Status options_adopt(Options *options, const char *name, const char *text, Error *error);
