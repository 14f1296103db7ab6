// -omega0_file and -u0_file: read by rank 0, shared, and made the flow's initial state.
#pragma once

#include "base/shared_array.h"
#include "flow/gridded_state.h"
#include "options/definitions.h"

// Zeroed at first. The flow points into it, so it must not move.
typedef struct {
    const char *option; // that named it, with its dash; NULL if there is none
    GriddedState gridded;
    VortexList list;
    SharedArray values[STATE_GRIDS]; // of the grids or the list, once they are shared
    uint64_t checksum; // of the numbers, so that a restart or a merge notices other content
} InitialFile;

// Collective. Does nothing without either option. A grid gives the job's flow a box if it has none.
Status initial_file_read(Comm *comm, const Database *database, const Constants *constants,
                         InitialFile *file, Job *job);

// Makes it the flow's initial state again, as is needed when the period has changed.
void initial_file_connect(InitialFile *file, Flow *flow);

void initial_file_release(InitialFile *file);
