// Process-level services of the command: MPI start-up and abort, signal handlers, terminal
// detection, and checks on the launcher.
#pragma once

#include "base/comm.h"
#include "driver/host.h"

// Installs the signal handlers and calls MPI_Init(). The caller sets the host's abort handler.
Host process_initialise(void);

// Ends every rank with the status FAILED. Any one rank may call it.
_Noreturn void process_abort(void);

// Collective. Refuses another number of ranks than EDDYWALK_EXPECTED_RANKS, if that is set. The
// launcher of another MPI starts separate copies of one rank each.
Status process_check_ranks(Comm *comm);

// Writes the exit status to the file that EDDYWALK_STATUS_FILE names, since some launchers lose it.
// Not collective.
void process_write_status(Status status);
