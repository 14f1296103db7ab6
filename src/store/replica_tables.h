// The datasets of a result that have an entry for each replica: its random inputs in /samples, and
// its own signals in /replicas. Each rank writes a block of replicas at a time, so the memory does
// not grow with their number. Functions that take a file are collective.
#pragma once

#include "store/series.h"

// The random names. `fill` gives a replica's value of each, and is not collective.
typedef struct {
    int count;
    const char *const *names;
    void (*fill)(const void *context, int64_t replica, double *values);
    const void *context;
} SampleSource;

// Writes /samples for `replicas`, whose dimension scale is `scale`. Errors are the communicator's.
Status samples_write(H5File *file, const SampleSource *source, Range replicas, hid_t scale);

// Creates the empty datasets of /replicas, which mirror those of a row of the history. `times` are
// those of the rows.
void signals_create(H5File *file, const OutputLayout *layout, hid_t scale, int64_t replicas,
                    const double *times, int64_t rows);

// Writes the histories of the replicas in `part`, which are counted from the result's first. Each
// rank has its own part, and gives its `rows` rows for one replica after another.
Status signals_write(H5File *file, const OutputLayout *layout, Range part, int64_t rows,
                     const double *histories);
