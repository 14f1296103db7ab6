// The time loop of one replica.
#pragma once

#include "driver/replica.h"

// It ends at the last frame, for a meeting, or with a checkpoint when the run is to stop.
// Collective over the replica's team.
Status replica_advance(Replica *replica);
