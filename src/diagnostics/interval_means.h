// The time means of the loads over each interval of the history, by the trapezoidal rule over every
// step of the solver. A load's noise cancels from one step to the next, so the mean of its values
// at the rows alone would be far noisier.
//
// Every rank holds all the sums. Functions that return a Status or take an archive are collective.
#pragma once

#include "base/archive.h"
#include "diagnostics/diagnostics.h"

// It borrows the layout and owns its arrays, each of which is laid out as a row of the history.
typedef struct {
    const OutputLayout *layout;
    double row_time, latest_time; // of the latest row, and of the latest step
    double *integrals;            // since `row_time`
    double *latest, *sample;      // the values at `latest_time`, and room for the next
} IntervalMeans;

// Release the means whatever the outcome.
Status interval_means_create(Comm *comm, const OutputLayout *layout, IntervalMeans *means);
void interval_means_release(IntervalMeans *means);

// Prepares for the steps that follow a start or a load. The latest row was at `row_time`.
Status interval_means_resume(IntervalMeans *means, Diagnostics *diagnostics,
                             const Solution *solution, double row_time);

// Adds the step that has just ended.
Status interval_means_add_step(IntervalMeans *means, Diagnostics *diagnostics,
                               const Solution *solution);

// Completes a row that has just been measured, and begins the next interval. The first row has no
// interval, and gets its own values.
void interval_means_complete_row(IntervalMeans *means, double *row);

// Transfers the integrals. If a file lacks them, the interval that is under way gets NaN.
void interval_means_serialize(IntervalMeans *means, Archive *archive);
