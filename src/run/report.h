// What a run says before and after its work. Only a team's rank 0 prints.
#pragma once

#include "run/plan.h"
#include "store/result.h"

// One line each, on standard output and standard error. Not collective.
__attribute__((format(printf, 2, 3))) void report_line(const Team *team, const char *format, ...);
__attribute__((format(printf, 2, 3))) void report_warning(const Team *team, const char *format,
                                                          ...);

// The choices made, the memory and disk that they take, and the warnings. Not collective.
void report_plan(const Team *team, const Plan *plan, const ResultShape *shape);

// Every setting, as lines of an options file. Not collective.
void report_settings(const Team *team, Provenance provenance);

// The closing table of time by phase; and each rank's profile as CSV, if `path` names a file.
// `steps` are those that this rank took.
Status report_profiles(Team *team, int64_t steps, const char *path);
