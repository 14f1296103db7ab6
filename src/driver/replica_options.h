// The settings that each replica chooses for itself, in a job whose flow varies. They are those
// that the user has left to the set-up.
#pragma once

#include "base/archive.h"
#include "driver/job.h"

// Lists the settings that are still open in a job that has not been resolved. It is not collective.
ReplicaOptions replica_options_find(const Job *job);

// Opens the job's `replica_options` again. A restart needs that, since it restores the earlier
// run's choices as if they had been given. It is not collective.
void replica_options_open(Job *job);

// Transfers the values that a replica has chosen, so that neither a later end time nor other
// defaults change them on a restart.
void replica_options_serialize(Job *job, Archive *archive);
