// Checkpoint files: named arrays of 8-byte items, each with a checksum. Neither an array nor its
// checksum depends on the number of ranks. Functions that take a team or a file are collective.
#pragma once

#include "scheme/state.h"
#include "store/provenance.h"

// A run has one checkpoint, and so has each replica of an ensemble while it is under way.
enum { WHOLE_RUN = -1 };
enum { LATEST, PREVIOUS, CHECKPOINT_AGES };

Path checkpoint_path(const char *result, int64_t replica, int age);

// Remove the checkpoints of the replicas below `end`, or all that a result has. Not collective.
void checkpoints_remove_replicas(const char *result, int64_t end);
void checkpoints_remove_all(const char *result);

// An array that is being written is the ranks' parts joined in rank order.
typedef struct {
    const char *name;
    ColumnType type;
    const void *items;
    int64_t count; // on this rank
} CheckpointArray;

// Borrows all that it points to.
typedef struct {
    const char *result;
    int64_t replica; // or WHOLE_RUN
    Provenance provenance;
    Abandon *abandon;
    const State *state; // may be NULL
    const CheckpointArray *arrays;
    int array_count;
} Checkpoint;

// The latest checkpoint becomes the previous one once the new one is safely on the disk.
Status checkpoint_write(Comm *comm, const Checkpoint *checkpoint);

// Damage is left in the file's trouble, on every rank; only a lack of memory is the team's error.
// Either the ranks' parts of an array make up the whole, or each rank asks for all of it.
void checkpoint_read_part(Comm *comm, H5File *file, const char *name, ColumnType type, Range part,
                          void *items);
void checkpoint_read_whole(Comm *comm, H5File *file, const char *name, ColumnType type,
                           int64_t count, void *items);
// `state` is that of a solver that has not started. `surfaces` are its flow's, or NULL.
Status checkpoint_read_state(Comm *comm, H5File *file, const Surfaces *surfaces, State *state);

int checkpoint_format(Comm *comm, H5File *file);

// Spreads one rank's trouble with a file to all, and says whether there is none.
bool checkpoint_is_sound(Comm *comm, H5File *file);
