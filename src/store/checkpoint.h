// Checkpoint files: archives (base/archive.h) stored as HDF5, with a dataset for each named array.
// A new checkpoint is written beside the latest one, which then becomes the previous one. Functions
// that take a communicator or a reader are collective.
#pragma once

#include "store/old_checkpoints.h"
#include "store/provenance.h"

// A run has one checkpoint, and so does each replica of an ensemble until it enters the statistics.
enum { WHOLE_RUN = -1 };
enum { LATEST, PREVIOUS, CHECKPOINT_AGES };
Path checkpoint_path(const char *result, int64_t replica, int age);

// Returns the path of a full segment of an ensemble's signals.
Path checkpoint_segment_path(const char *result, int64_t segment);

// These remove the checkpoints of the replicas below `end`, or all that a result has. They are not
// collective.
void checkpoints_remove_replicas(const char *result, int64_t end);
void checkpoints_remove_all(const char *result);

// Describes a checkpoint that is to be written. Borrows all that it points to.
typedef struct {
    Path path; // of the latest checkpoint
    Provenance provenance;
    AbortHandler *abort_handler;
    void (*serialize)(void *contents, Archive *archive); // called to measure, and then to save
    void *contents;
} Checkpoint;

// The latest checkpoint becomes the previous one once the new one is safely on the disk.
Status checkpoint_write(Comm *comm, const Checkpoint *checkpoint);

// An open checkpoint, of any format. It must not move. Damage is left in the file's `error`.
typedef struct {
    H5File file;
    Archive archive;
    int format;
    ReorderedArray reordered[MAX_REORDERED_ARRAYS];
} CheckpointReader;

// Close the reader whatever the outcome. Closing says whether all that was read is sound.
void checkpoint_open(Comm *comm, const char *path, CheckpointReader *reader);
bool checkpoint_close(CheckpointReader *reader);

// Returns the time of the flow in the checkpoint, or 0 if it holds no flow or is damaged.
double checkpoint_time(CheckpointReader *reader);

// Must be called before any record of outputs is loaded, since the old formats do not describe
// theirs. `layout` is that of a run with the checkpoint's settings.
void checkpoint_expect_layout(CheckpointReader *reader, const OutputLayout *layout);
