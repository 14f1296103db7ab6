#include "driver/profile_summary.h"

#include <inttypes.h>
#include <stdio.h>

typedef struct {
    int64_t steps;
    PhaseStats phases[PHASE_COUNT];
} RankProfile;

// Prints the statistics over the ranks of the summed time in the phases [first, end).
static void print_row(const char *name, const RankProfile *ranks, int size, int first, int end) {
    double shortest = INFINITY, longest = 0, sum = 0, waiting = 0, all_phases = 0;
    for (const RankProfile *rank = ranks; rank < ranks + size; rank++) {
        double seconds = 0;
        for (int phase = 0; phase < PHASE_COUNT; phase++)
            all_phases += rank->phases[phase].seconds;
        for (int phase = first; phase < end; phase++) {
            seconds += rank->phases[phase].seconds;
            waiting += rank->phases[phase].waiting;
        }
        shortest = min(shortest, seconds);
        longest = max(longest, seconds);
        sum += seconds;
    }
    if (longest > 0)
        printf("%-10s %9.3f %9.3f %9.3f %9.3f %6.1f%%\n", name, shortest, sum / size, longest,
               waiting / size, 100 * sum / all_phases);
}

static void print_table(const RankProfile *ranks, int size) {
    printf("\n%-10s %9s %9s %9s %9s %7s\n", "seconds", "min", "mean", "max", "waiting", "share");
    for (int phase = 0; phase < PHASE_COUNT; phase++)
        print_row(PHASE_NAMES[phase], ranks, size, phase, phase + 1);
    print_row("total", ranks, size, 0, PHASE_COUNT);
    putchar('\n');
    fflush(stdout);
}

static void write_csv(const char *path, const RankProfile *ranks, int size, Error *error) {
    FILE *file = fopen(path, "w");
    if (file) fputs("rank,phase,steps,seconds,waiting,work,bytes,messages,collectives\n", file);
    for (int rank = 0; file && rank < size; rank++)
        for (int phase = 0; phase < PHASE_COUNT; phase++) {
            const PhaseStats *stats = &ranks[rank].phases[phase];
            fprintf(file, "%d,%s,%" PRId64 ",%.6f,%.6f,%.0f,%.0f,%.0f,%.0f\n", rank,
                    PHASE_NAMES[phase], ranks[rank].steps, stats->seconds, stats->waiting,
                    stats->work, stats->bytes, stats->messages, stats->collectives);
        }
    if (!file || fclose(file) != 0)
        fail(error, FAILED, "cannot write -profile '%s'; see that the disk has room", path);
}

Status profile_summarise(Comm *comm, int64_t steps, const char *csv_path) {
    profile_enter(&comm->profile, PHASE_OUTPUT);
    RankProfile local = {.steps = steps};
    for (int phase = 0; phase < PHASE_COUNT; phase++)
        local.phases[phase] = comm->profile.phases[phase];
    RankProfile *ranks = allocate(&comm->error, comm->size, sizeof *ranks);
    if (comm_check_error(comm) == OK) {
        comm_allgather(comm, &local, ranks, sizeof local);
        if (comm->rank == 0) print_table(ranks, comm->size);
        if (comm->rank == 0 && csv_path) write_csv(csv_path, ranks, comm->size, &comm->error);
    }
    free(ranks);
    return comm_check_error(comm);
}
