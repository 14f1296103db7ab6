// Summarises the ranks' performance profiles after a run, as a table of time by phase and as CSV.
#pragma once

#include "base/comm.h"

// Collective. Rank 0 prints the table, and writes every rank's profile to `csv_path` unless that is
// NULL. `steps` is the number of time steps that the calling rank took.
Status profile_summarise(Comm *comm, int64_t steps, const char *csv_path);
