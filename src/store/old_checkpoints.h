// Migration of the checkpoints of formats 1 to 6, which stored some structures as raw arrays. Views
// (base/archive.h) give the members of those structures the names that they have now. These layouts
// are frozen: they describe released files, and must not follow changes in the code.
#pragma once

#include "base/archive.h"
#include "diagnostics/output_layout.h"

// Adds the views of the solver's state and of the monitor's. It is collective, and may leave a
// failure to be checked.
void old_checkpoint_add_views(Archive *archive, int format);

// A copy in memory that stands in for a stored array whose order no view can describe.
typedef struct {
    ArrayHeader header;
    double *values; // NULL if it is unused
} ReorderedArray;

enum { MAX_REORDERED_ARRAYS = 2 };

// Adds the views of the frames, the history, the time averages and their statistics. Only the sizes
// of the grid, the surfaces and the probes are taken from `layout`. The archive's format must serve
// the `reordered` arrays in place of the stored ones, and the caller frees their values. It is
// collective, and may leave a failure to be checked.
void old_checkpoint_add_record_views(Archive *archive, const OutputLayout *layout,
                                     ReorderedArray reordered[MAX_REORDERED_ARRAYS]);

// Returns where an output lay in a packed frame, or -1 if frames did not have it yet.
int64_t old_frame_offset(const OutputLayout *layout, const Output *output);

// Extends the single checksum of a result's frames, which starts at 0, by a frame that has the
// present layout. `of_particles` is the checksum of its particles, or NULL if none are stored.
uint64_t old_frames_checksum(uint64_t checksum, const OutputLayout *layout, double time,
                             const double *frame, const uint64_t *of_particles);
