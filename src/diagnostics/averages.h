// Time averages of fields on the output grid, and their covariances (the Reynolds stresses).
//
// Samples are weighted by the trapezoidal rule and accumulated by Welford's online algorithm. Each
// rank holds the sums of its own block of the grid. Functions that take a communicator, a solution
// or an archive are collective.
#pragma once

#include "base/archive.h"
#include "diagnostics/diagnostics.h"

// Zeroed, it averages nothing. It borrows the layout and owns its arrays, each of which holds one
// block after another.
typedef struct {
    const OutputLayout *layout;
    double from; // the time at which averaging begins
    Range block;
    int field_count;
    int64_t samples;
    double latest_time;
    double duration;         // the time that has been averaged over so far
    double *latest, *sample; // each field at `latest_time`, and room for the next sample
    double *sums; // each field's mean, then each covariance's integral of the product of deviations
} Averages;

// Release the averages whatever the outcome.
Status averages_create(Comm *comm, double from, const OutputLayout *layout, Averages *averages);
void averages_release(Averages *averages);

// Returns the size of the averages in a checkpoint.
double averages_stored_bytes(const OutputLayout *layout);

// Samples the present solution. The time before `from` has no weight. If a frame of this solution
// has been measured, pass it to save measuring again; otherwise pass NULL.
Status averages_add(Averages *averages, Diagnostics *diagnostics, const Solution *solution,
                    const double *frame);

// Discards the sums, but keeps the latest sample. It is not collective.
void averages_begin_anew(Averages *averages);

// Gives every rank the whole record of the averages. They are NaN before `from`.
void averages_read(Comm *comm, const Averages *averages, double *values);

// Transfers the sums by name. An average whose earlier samples a file lacks stays NaN.
void averages_serialize(Averages *averages, Archive *archive);
