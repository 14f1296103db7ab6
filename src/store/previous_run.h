// Reads the result of an earlier run, so that a restart can continue it. Functions that take a
// communicator or an archive are collective.
#pragma once

#include "base/archive.h"
#include "store/result.h"

// It is all zero if there was no earlier run.
typedef struct {
    Provenance provenance;
    bool finished;
    bool damaged; // the result cannot be read, so the settings come from its checkpoint
    int64_t frames, replicas;
    double checkpoint_time; // of a single run's latest readable checkpoint; 0 if there is none
} PreviousRun;

// Refuses (BAD_INPUT) a file that is not a result of eddywalk. Call previous_run_release() after.
Status previous_run_read(Comm *comm, const char *path, PreviousRun *previous);
void previous_run_release(PreviousRun *previous);

// Transfers the checksums by the names of the frame's outputs.
void frame_checksums_serialize(FrameChecksums *checksums, const RecordLayout *frame,
                               Archive *archive);

// Copies the first `count` frames of the file at the shape's path to `draft`, and returns whether
// they have the `expected` checksums. An output whose checksum is unknown is filled with NaN. It
// also returns false if the communicator has an error.
bool previous_run_copy_frames(Comm *comm, const ResultSpec *spec, int64_t count,
                              const FrameChecksums *expected, Result *draft);
