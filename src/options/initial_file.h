// Loads the initial state from -omega0_file or -u0_file. Rank 0 reads the file and broadcasts it.
#pragma once

#include "base/shared_array.h"
#include "flow/gridded_state.h"
#include "input/formula/symbols.h"
#include "options/database.h"

// Starts zeroed, and owns the data. The flow points into it, so it must not move.
typedef struct {
    const char *option; // the option that named the file, with its dash, or NULL
    GriddedState gridded;
    VortexList list;
    SharedArray values[STATE_GRIDS]; // hold the grids or the list after the broadcast
    uint64_t checksum; // lets a restart or a merge detect that the numbers have changed
} InitialFile;

// Collective. Does nothing without either option. A grid gives the job's flow a box if it has none.
Status initial_file_read(Comm *comm, const Database *database, const Constants *constants,
                         InitialFile *file, Job *job);

// Sets the flow's initial state to the file's. Call it again if the period changes. Not collective.
void initial_file_connect(InitialFile *file, Flow *flow);

void initial_file_release(InitialFile *file);
