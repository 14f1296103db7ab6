// Checkpoint and restart of one replica: its solver's state, and the outputs recorded so far.
// Every function is collective over the replica's communicator, or over the one that it is given.
#pragma once

#include "driver/replica.h"
#include "store/checkpoint.h"

// Brings the replica's result up to date, if it has one, and writes its checkpoint.
Status replica_save(Replica *replica);

// Returns false if there is no such checkpoint, if it is damaged or belongs to another run, or if
// the communicator has an error.
bool replica_load(Replica *replica, int age);

// Opens any checkpoint of a restart. Returns whether the file exists, is readable and belongs to
// this run. Only then must it be closed.
bool resume_open(RunContext *run, Comm *comm, Path path, CheckpointReader *reader);

// Returns whether all that was read is sound, and logs a warning if it is not.
bool resume_close(RunContext *run, Comm *comm, CheckpointReader *reader);
