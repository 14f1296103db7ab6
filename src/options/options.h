// Turns the command line and its options files into a checked Job, and a Job back into the settings
// that a result records. A function is collective only if it takes a Comm.
#pragma once

#include <stdbool.h>

#include "base/comm.h"
#include "driver/job.h"

typedef struct Options Options;
typedef enum { REQUEST_RUN, REQUEST_HELP, REQUEST_VERSION } Request;

// Collective. Rank 0 parses the command line and the options files, and broadcasts each option's
// text. Call options_destroy() whatever the outcome; `created` is NULL only if memory is exhausted.
Status options_parse(Comm *comm, int argc, char **argv, Options **created);
void options_destroy(Options *options);

// Collective. Converts and checks the texts, and fills in the Job. Rank 0 reads the files of
// samples, of shapes and of the initial state, and broadcasts their content.
Status options_evaluate(Comm *comm, Options *options);

// These two are valid on rank 0 even if options_parse() has refused the input. The first returns an
// option's text as given, or else its default, or else NULL. The second returns the path of the
// n-th options file or other input file, or NULL after the last.
const char *options_text(const Options *options, const char *name);
const char *options_input_path(const Options *options, int n);

Request options_request(const Options *options);

// The Options own the Job and all that it points to. It is empty until options_evaluate().
Job *options_job(Options *options);

// Lists every option that has a value in `resolved`, except -report, and the checksums of the input
// files. `options` owns the settings, which are valid until the next call.
Status options_describe(Options *options, const Job *resolved, Provenance *provenance,
                        Error *error);

// Whether the user gave this option, which is named without its dash.
bool options_given(const Options *options, const char *name);

// Sets a number, list, choice or flag of the Job from the text of a stored Setting. It ignores
// unknown names, and also formulas, files, the geometry and ROLE_CONTROL, which only the user
// gives.
Status options_restore(Options *options, const char *name, const char *text, Error *error);
