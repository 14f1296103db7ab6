// The JSON report (-report): one machine-readable document that describes an invocation of the
// command. Rank 0 writes it atomically on exit, whether the run finished, stopped or failed.
//
//   report_version   1. It rises only if a key is removed or changes its meaning.
//   version, ranks   The program's version and the number of MPI ranks.
//   status, message  The exit status, and the error message or "".
//   outcome          One of finished, finished_already, dry_run, help, version, stopped, refused
//                    and failed.
//   output           The path of -output.
//   output_hex       The same path's bytes in hexadecimal, which is exact where it is not UTF-8.
//   options          The names of all options.
//   settings         By name, each setting that has a value: its value, text, role and whether it
//                    was given. It is empty if the options were not evaluated.
//   plan             The members of PlanSizes, or null if no plan was made.
//   warnings         The warnings that the ranks printed, in rank order.
#pragma once

#include "driver/plan_summary.h"
#include "options/options.h"
#include "store/files.h"

// A zeroed Report writes nothing.
typedef struct {
    bool is_enabled; // on every rank, if -report names a usable file
    bool is_writer;  // on rank 0 only
    int ranks;
    Path path;
    Options *options; // borrowed
    // The command sets the rest as it proceeds.
    bool has_settings, has_plan;
    PlanSizes plan;
    const char *outcome; // applies if the status is OK
} Report;

// Collective. Checks the path of -report, if that is given, and removes an earlier report, so that
// a killed run leaves none. Call it after options_parse(), whatever that returned.
Status report_begin(Comm *comm, Options *options, Report *report);

// Collective. Writes the report with the status in `comm`. A failure to write it becomes that
// status, unless there is an error already.
void report_end(Comm *comm, Report *report);

// Not collective. Writes the report of a run that rank 0 must abort, with that rank's warnings.
void report_abort(Report *report, const char *message);
