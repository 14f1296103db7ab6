// The process around a run: its signals, its terminal, and the start of MPI.
#pragma once

#include "driver/host.h"

// Starts MPI.
Host process_begin(void);

// Writes the exit status to the file that EDDYWALK_STATUS_FILE names, since some launchers lose it.
void process_leave_status(Status status);
