// The result file, as docs/results.md describes it. Every function is collective, and every rank
// passes the whole of a frame or a history.
//
// What is added shows only once it is committed, and a kill at any moment leaves all that was
// committed before. A result begins as a draft beside its path, and takes the place of whatever is
// there when it is published.
#pragma once

#include "base/warnings.h"
#include "store/provenance.h"
#include "store/quantities.h"

// Borrows all that it points to.
typedef struct {
    const char *path;
    OutputGrid grid;
    int64_t frames, rows; // at the most
    bool with_particles;
    Range replicas; // those that are pooled in it
    Provenance provenance;
    Abandon *abandon;
} ResultShape;

typedef struct Result Result;

// About the size of the file when it is complete, with `particles` in each frame. Not collective.
double result_bytes(const ResultShape *shape, double particles);

Status result_create(Comm *comm, const ResultShape *shape, Result **created);

// `errors` are the standard errors, which count only with two or more replicas.
Status result_add_frame(Result *result, double time, const double *means, const double *errors);

// Adds those of the `count` rows that the result does not have yet.
Status result_add_history(Result *result, const double *means, const double *errors, int64_t count);

// Replaces the averages, of a result that has them, by those up to the time `until`.
void result_set_averages(Result *result, double until, const double *means, const double *errors);

// Adds the particles of the latest frame.
Status result_add_particles(Result *result, const Particles sets[SET_COUNT]);

// The same, copied from that frame of another result. A failure to read is left in its trouble.
Status result_copy_particles(Result *result, H5File *other);

// Records the run's warnings, and the time up to which nothing in the run itself gave cause for
// one.
Status result_set_warnings(Result *result, const Warnings *warnings, double trusted_until);

// A checksum of the frames and particles added so far. Not collective.
uint64_t result_checksum(const Result *result);

Status result_commit(Result *result);

// Commits, and puts the file in its place if it is not there yet.
Status result_publish(Result *result);

// Publishes, and marks the run as finished.
Status result_finish(Result *result);

// Also removes a draft that was never published. Takes NULL.
void result_close(Result *result);
