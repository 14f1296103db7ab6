// What a run needs from the process that it lives in.
#pragma once

#include <signal.h>
#include <stdbool.h>

#include "store/h5.h"

typedef struct {
    double started; // on the clock of MPI_Wtime()
    const volatile sig_atomic_t
        *stop_requested; // becomes non-zero to ask for a checkpoint and stop
    bool on_terminal;    // someone is watching standard output
    Abandon *abandon;
} Host;
