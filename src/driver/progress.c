#include "driver/progress.h"

#include <math.h>
#include <mpi.h>
#include <stdarg.h>
#include <stdio.h>

enum { BAR_WIDTH = 20, LINES_IN_A_LOG = 10 };
static const double BAR_SECONDS = 0.2, LONGEST_SILENCE = 600;
static const char CLEAR_LINE[] = "\r\033[K";

static void print_duration(double seconds) {
    if (seconds < 100)
        printf("%.0f s", seconds);
    else if (seconds < 6000)
        printf("%.0f min", seconds / 60);
    else
        printf("%.1f h", seconds / 3600);
}

static bool is_due(const Progress *progress, double now, double done) {
    const double silence = now - progress->last_said;
    if (progress->as_bar) return silence >= BAR_SECONDS || !progress->bar_is_open;
    return floor(done * LINES_IN_A_LOG + 1e-9) >
               floor(progress->last_done * LINES_IN_A_LOG + 1e-9) ||
           silence >= LONGEST_SILENCE;
}

static void print_bar(double done) {
    printf("%s[", CLEAR_LINE);
    for (int i = 0; i < BAR_WIDTH; i++)
        putchar(i < done * BAR_WIDTH ? '#' : '.');
    fputs("] ", stdout);
}

void progress_update(Progress *progress, double done, const char *where, ...) {
    if (!progress->speaks) return;
    const double now = MPI_Wtime();
    if (!progress->has_begun) {
        progress->has_begun = true;
        progress->began = progress->last_said = now;
        progress->began_at = progress->last_done = done;
    }
    if (done <= progress->began_at || !is_due(progress, now, done)) return;
    if (progress->as_bar) print_bar(done);
    printf("%3.0f%%  ", 100 * done);
    va_list arguments;
    va_start(arguments, where);
    vprintf(where, arguments);
    va_end(arguments);
    fputs(", ", stdout);
    print_duration((now - progress->began) * (1 - done) / (done - progress->began_at));
    fputs(progress->as_bar ? " left" : " left\n", stdout);
    fflush(stdout);
    progress->bar_is_open = progress->as_bar;
    progress->last_said = now;
    progress->last_done = done;
}

void progress_pause(Progress *progress) {
    if (!progress->bar_is_open) return;
    fputs(CLEAR_LINE, stdout);
    fflush(stdout);
    progress->bar_is_open = false;
}
