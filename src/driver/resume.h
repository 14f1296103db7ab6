// A replica into a checkpoint and back. Every function is collective over the team concerned.
#pragma once

#include "driver/replica.h"
#include "store/checkpoint.h"

// Brings the replica's result up to date, if it has one, and writes its checkpoint.
Status replica_save(Replica *replica);

// False if there is no such checkpoint, if it is unfit, or if the team has an error.
bool replica_load(Replica *replica, int age);

// For other checkpoints. The first says whether the file is there, open, and part of this run. The
// second closes it and says whether all that was read is sound, with a warning if not.
bool resume_open(Run *run, Comm *comm, Path path, CheckpointReader *reader);
bool resume_close(Run *run, Comm *comm, CheckpointReader *reader);
