// The time loop of one replica. It takes the schedule's steps, records the outputs that are due,
// reports progress and writes checkpoints.
#pragma once

#include "driver/replica.h"

// Advances until the last frame, until the groups of an ensemble must synchronize, or until the run
// must stop, in which case it writes a checkpoint. It is collective over the replica's
// communicator.
Status replica_advance(Replica *replica);
