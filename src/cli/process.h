// Process-level services of the command: MPI start-up and abort, signal handlers, terminal
// detection and the exit status file.
#pragma once

#include "driver/host.h"

// Installs the signal handlers and calls MPI_Init(). The caller sets the host's abort handler.
Host process_initialise(void);

// Ends every rank with the status FAILED. Any one rank may call it.
_Noreturn void process_abort(void);

// Writes the exit status to the file that EDDYWALK_STATUS_FILE names, since some launchers lose it.
// Not collective.
void process_write_status(Status status);
