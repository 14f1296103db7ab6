// What the driver needs from the process that hosts it: the start time, stop signals, the kind of
// standard output and a way to abort. The command fills it in.
#pragma once

#include <signal.h>
#include <stdbool.h>

#include "store/h5.h"

typedef struct {
    double started; // the process's start, on the clock of MPI_Wtime()
    // A signal handler sets this to ask the run to write a checkpoint and stop.
    const volatile sig_atomic_t *stop_requested;
    bool on_terminal; // standard output is a terminal and not a log
    AbortHandler *abort_handler;
} Host;
