// The statistics over replicas that a result holds of each output. Nothing here is collective.
#pragma once

#include "random/sampling.h"

// A single run has only the first. With Sobol sampling, the mean of batch K is BATCH_MEAN + K.
// Those means are stored so that parts can be merged, and the others are for users.
typedef enum {
    MEAN,
    STANDARD_ERROR,
    STANDARD_DEVIATION,
    BATCH_MEAN,
    STATISTIC_COUNT = BATCH_MEAN + SOBOL_BATCHES
} Statistic;

typedef struct {
    int count;
    Statistic list[STATISTIC_COUNT];
} StatisticList;

// Supplies the values that are to be written. `read` is collective, and gives every rank one
// statistic of the whole record, which is valid until the next call.
typedef struct {
    const double *(*read)(void *context, Statistic statistic);
    void *context;
} StatisticReader;

static inline const double *read_own_values(void *values, Statistic statistic) {
    (void)statistic;
    return values;
}

// A reader for a single run, which borrows its values.
static inline StatisticReader own_values(const double *values) {
    return (StatisticReader){read_own_values, (void *)values};
}
