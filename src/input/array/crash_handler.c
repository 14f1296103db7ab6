#include "input/array/crash_handler.h"

#include <signal.h>
#include <string.h>
#include <unistd.h>

#include "base/error.h"
#include "base/numeric.h"

static const int CRASHES[] = {SIGSEGV, SIGBUS, SIGFPE};

static struct sigaction earlier[COUNT_OF(CRASHES)];
static Error verdict;

static void give_up(int signal_number) {
    (void)signal_number;
    const size_t length = strlen(verdict.message);
    verdict.message[length] = '\n';
    _exit(write(STDERR_FILENO, verdict.message, length + 1) > 0 ? BAD_INPUT : FAILED);
}

void crash_guard_raise(const char *path) {
    verdict = (Error){0};
    fail(&verdict, BAD_INPUT,
         "eddywalk: %.800s: its library crashed while reading it; the file is likely damaged, so "
         "write or copy it again",
         path);
    for (int i = 0; i < COUNT_OF(CRASHES); i++)
        sigaction(CRASHES[i], &(struct sigaction){.sa_handler = give_up}, &earlier[i]);
}

void crash_guard_lower(void) {
    for (int i = 0; i < COUNT_OF(CRASHES); i++)
        sigaction(CRASHES[i], &earlier[i], NULL);
}
