// The result that an earlier run left, read in order to go on with it. Every function that takes a
// team is collective.
#pragma once

#include "store/result.h"

// All zero if there was no such run.
typedef struct {
    Provenance provenance;
    bool finished;
    bool damaged; // the file is ours but cannot be read; the settings are then a checkpoint's
    int64_t frames, replicas;
} PreviousRun;

// Refuses (BAD_INPUT) a file that is not one of our results. Release with previous_run_release().
Status previous_run_read(Comm *comm, const char *path, PreviousRun *previous);
void previous_run_release(PreviousRun *previous);

// Adds the first `count` frames of the file at the shape's path to `draft`. Whether they came
// through intact shows in the draft's checksum.
Status previous_run_copy_frames(Comm *comm, const ResultShape *shape, int64_t count, Result *draft);
