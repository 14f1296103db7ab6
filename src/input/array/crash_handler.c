#include "input/array/crash_handler.h"

#include <signal.h>
#include <string.h>
#include <unistd.h>

#include "base/error.h"
#include "base/numeric.h"

static const int FATAL_SIGNALS[] = {SIGSEGV, SIGBUS, SIGFPE};

static struct sigaction previous_actions[COUNT_OF(FATAL_SIGNALS)];
static Error report;

static void report_and_exit(int signal_number) {
    (void)signal_number;
    const size_t length = strlen(report.message);
    report.message[length] = '\n';
    _exit(write(STDERR_FILENO, report.message, length + 1) > 0 ? BAD_INPUT : FAILED);
}

void crash_handler_install(const char *path) {
    report = (Error){0};
    fail(&report, BAD_INPUT,
         "eddywalk: %.800s: its library crashed while reading it; the file is likely damaged, so "
         "write or copy it again",
         path);
    for (int i = 0; i < COUNT_OF(FATAL_SIGNALS); i++)
        sigaction(FATAL_SIGNALS[i], &(struct sigaction){.sa_handler = report_and_exit},
                  &previous_actions[i]);
}

void crash_handler_remove(void) {
    for (int i = 0; i < COUNT_OF(FATAL_SIGNALS); i++)
        sigaction(FATAL_SIGNALS[i], &previous_actions[i], NULL);
}
