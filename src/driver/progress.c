#include "driver/progress.h"

#include <math.h>
#include <mpi.h>
#include <stdarg.h>
#include <stdio.h>

enum { BAR_WIDTH = 20, LOG_LINES = 10 };
static const double BAR_SECONDS = 0.2, MAX_SILENT_SECONDS = 600;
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
    const double silence = now - progress->last_time;
    if (progress->as_bar) return silence >= BAR_SECONDS || !progress->bar_is_shown;
    return floor(done * LOG_LINES + 1e-9) > floor(progress->last_done * LOG_LINES + 1e-9) ||
           silence >= MAX_SILENT_SECONDS;
}

static void print_bar(double done) {
    printf("%s[", CLEAR_LINE);
    for (int i = 0; i < BAR_WIDTH; i++)
        putchar(i < done * BAR_WIDTH ? '#' : '.');
    fputs("] ", stdout);
}

void progress_update(Progress *progress, double done, const char *format, ...) {
    if (!progress->is_enabled) return;
    const double now = MPI_Wtime();
    if (!progress->has_started) {
        progress->has_started = true;
        progress->first_time = progress->last_time = now;
        progress->first_done = progress->last_done = done;
    }
    if (done <= progress->first_done || !is_due(progress, now, done)) return;
    if (progress->as_bar) print_bar(done);
    printf("%3.0f%%  ", 100 * done);
    va_list arguments;
    va_start(arguments, format);
    vprintf(format, arguments);
    va_end(arguments);
    fputs(", ", stdout);
    print_duration((now - progress->first_time) * (1 - done) / (done - progress->first_done));
    fputs(progress->as_bar ? " left" : " left\n", stdout);
    fflush(stdout);
    progress->bar_is_shown = progress->as_bar;
    progress->last_time = now;
    progress->last_done = done;
}

void progress_pause(Progress *progress) {
    if (!progress->bar_is_shown) return;
    fputs(CLEAR_LINE, stdout);
    fflush(stdout);
    progress->bar_is_shown = false;
}
