// Usage: simulated-control BYTES TERMS
//
// The control of the simulated scaling study: a step that scales perfectly except for 14
// allreduces, so its efficiency shows the effect of the host's jitter. Each rank passes once over
// its part of BYTES, and evaluates a polynomial of TERMS terms.
#include <stdio.h>

#include "simulated/timing.h"

enum { REDUCTIONS = 14, BLOCK = 512 };

typedef struct {
    double *values;
    int64_t blocks;
    double terms;
} Loop;

HOT_LOOP static void pass(double *values, int terms) {
    for (int k = 0; k < terms; k++)
        for (int i = 0; i < BLOCK; i++)
            values[i] = 0.5 * values[i] + 1;
}

static int step(void *context) {
    const Loop *loop = context;
    for (int r = 0; r < REDUCTIONS; r++) {
        const Range part = block_range(loop->blocks, r, REDUCTIONS);
        for (int64_t b = part.first; b < part.first + part.count; b++)
            pass(loop->values + b * BLOCK, (int)loop->terms);
        double sum = loop->values[0];
        MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
    }
    return 0;
}

int main(int argc, char **argv) {
    if (argc != 3) return 2;
    MPI_Init(&argc, &argv);
    int rank, ranks;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    Loop loop = {.blocks = (int64_t)(strtod(argv[1], NULL) / ranks / sizeof(double[BLOCK])) + 1,
                 .terms = strtod(argv[2], NULL)};
    loop.values = calloc((size_t)loop.blocks, sizeof(double[BLOCK]));
    if (!loop.values) return MPI_Abort(MPI_COMM_WORLD, 1);
    double seconds = 0;
    timing_median(step, &loop, &seconds);
    if (rank == 0)
        printf("{\"step\": %g, \"bytes\": %g}\n", seconds,
               (double)loop.blocks * ranks * sizeof(double[BLOCK]));
    free(loop.values);
    MPI_Finalize();
    return 0;
}
