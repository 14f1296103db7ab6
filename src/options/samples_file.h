// Loads the table of -samples_file. Rank 0 reads the file and broadcasts it.
#pragma once

#include "input/table/sample_table.h"
#include "options/database.h"

// Starts zeroed, and owns its table, which is empty if the option is not given.
typedef struct {
    SampleTable table;
    uint64_t checksum; // lets a restart or a merge detect that the table has changed
} SamplesFile;

// Collective. Release the table whatever the outcome.
Status samples_file_read(Comm *comm, const Database *database, SamplesFile *file);
