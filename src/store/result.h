// Writes the result file that docs/results.md describes, with parallel HDF5. Every function is
// collective unless it says otherwise, and every rank passes the whole of a frame or a history.
//
// Writing is transactional. What is added becomes valid only when it is committed, and a kill at
// any moment leaves all that was committed before. A result begins as a draft file beside its path,
// and replaces the file at that path when it is published.
#pragma once

#include "base/checksum.h"
#include "base/warnings.h"
#include "store/provenance.h"
#include "store/replica_tables.h"

// Describes a result that is to be written. It borrows all that it points to.
typedef struct {
    const char *path;
    const OutputLayout *layout;
    int64_t frames, rows; // upper bounds
    bool with_particles;
    bool with_batches; // the means of the Sobol batches
    bool with_signals; // each replica's own history
    SampleSource samples;
    Range replicas; // the replicas that its statistics include
    Provenance provenance;
    AbortHandler *abort_handler;
} ResultSpec;

typedef struct Result Result;

// Estimates the size of the complete file, with `particles` in each frame. It is not collective.
double result_bytes(const ResultSpec *spec, double particles);

Status result_create(Comm *comm, const ResultSpec *spec, Result **created);

Status result_add_frame(Result *result, double time, StatisticReader reader);

// Adds those of the `count` rows that the result does not have yet.
Status result_add_history(Result *result, StatisticReader reader, int64_t count);

// Overwrites the time averages with those up to the time `until`. The layout must have averages.
void result_set_averages(Result *result, double until, StatisticReader reader);

// These store the replicas' own histories, once the result has its whole history. Each rank adds
// its own `part` of the replicas, counted from the result's first.
Status result_begin_signals(Result *result);
Status result_add_signals(Result *result, Range part, const double *histories);

// Adds the particles of the latest frame.
Status result_add_particles(Result *result, const Particles sets[SET_COUNT]);

// Copies the particles of the latest frame from another result, and sets `checksum` to theirs. A
// failure to read is left in the other file's error.
Status result_copy_particles(Result *result, H5File *other, uint64_t *checksum);

// Records the run's warnings, and the time up to which the flow itself raised none.
Status result_set_warnings(Result *result, const Warnings *warnings, double trusted_until);

// Records the greatest relative difference of the surface forces from the momentum balance.
Status result_set_force_difference(Result *result, double difference);

// Checksums of the frames in a result, by which a restart verifies the frames that it copies.
typedef struct {
    uint64_t times_and_particles;
    uint64_t outputs[MAX_OUTPUTS]; // in the order of the frame's layout; 0 if it is unknown
    uint64_t packed; // the one checksum that formats 1 to 6 have in place of the others, or 0
} FrameChecksums;

// Returns the checksums of the frames added so far. It is not collective.
FrameChecksums result_checksums(const Result *result);

// Extends the checksum of a sequence by that of its next item.
static inline uint64_t checksum_chain(uint64_t checksum, uint64_t next) {
    return checksum_mix(checksum) + next;
}

// Makes all that has been added valid, and flushes it to the disk.
Status result_commit(Result *result);

// Commits, and renames the draft to its final path if that has not been done yet.
Status result_publish(Result *result);

// Publishes, and marks the run as finished.
Status result_finish(Result *result);

// Frees the result, and removes a draft that was never published. It accepts NULL.
void result_close(Result *result);
