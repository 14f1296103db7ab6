// -omega0_file: read by rank 0, shared, and made the flow's initial state.
#pragma once

#include "base/node_array.h"
#include "flow/interpolant.h"
#include "input/vortex_list.h"
#include "options/definitions.h"

// Zeroed at first. The flow points into it, so it must not move.
typedef struct {
    GridField grid;
    Interpolant interpolant;
    VortexList list;
    NodeArray values;  // of the grid or the list, once they are shared
    uint64_t checksum; // of the numbers, so that a restart or a merge notices other content
} InitialFile;

// Collective. Does nothing without -omega0_file. A grid gives the flow a box if it has none.
Status initial_file_read(Team *team, const Database *database, const Constants *constants,
                         InitialFile *file, Flow *flow);

// Makes it the flow's initial state again, as is needed when the period has changed.
void initial_file_connect(InitialFile *file, Flow *flow);

void initial_file_release(InitialFile *file);
