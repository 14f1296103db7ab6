// Timers of simulated time, from a barrier until the last rank finishes. All are collective.
#pragma once

#include <mpi.h>
#include <stdlib.h>

#include "base/numeric.h"

enum { UNTIMED_STEPS = 4, TIMED_STEPS = 5 };

static inline double timing_start(void) {
    MPI_Barrier(MPI_COMM_WORLD);
    return MPI_Wtime();
}

static inline double timing_stop(double started) {
    double seconds = MPI_Wtime() - started;
    MPI_Allreduce(MPI_IN_PLACE, &seconds, 1, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
    return seconds;
}

// Finds the median time of a step. The first steps transform the mesh's kernel and touch new pages,
// so they are left out. Returns nonzero if a step fails.
static inline int timing_median(int (*step)(void *), void *context, double *median) {
    double seconds[UNTIMED_STEPS + TIMED_STEPS];
    for (int i = 0; i < COUNT_OF(seconds); i++) {
        const double started = timing_start();
        if (step(context)) return 1;
        seconds[i] = timing_stop(started);
    }
    qsort(seconds + UNTIMED_STEPS, TIMED_STEPS, sizeof *seconds, compare_reals);
    *median = seconds[UNTIMED_STEPS + TIMED_STEPS / 2];
    return 0;
}
