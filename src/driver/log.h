// What a run says before and after its work. Only a team's rank 0 prints.
#pragma once

#include "driver/plan.h"
#include "store/result.h"

// One line each, on standard output and standard error. Not collective.
__attribute__((format(printf, 2, 3))) void log_line(const Comm *comm, const char *format, ...);
__attribute__((format(printf, 2, 3))) void log_warning(const Comm *comm, const char *format, ...);

// The choices made, the memory and disk that they take, and the warnings. Not collective.
void report_plan(const Comm *comm, const Plan *plan, const ResultShape *shape);

// Every setting, as lines of an options file. Not collective.
void report_settings(const Comm *comm, Provenance provenance);

// The closing table of time by phase; and each rank's profile as CSV, if `path` names a file.
// `steps` are those that this rank took.
Status report_profiles(Comm *comm, int64_t steps, const char *path);
