// The process around a run: its signals, its terminal, and the start of MPI.
#pragma once

#include "run/host.h"

// Starts MPI.
Host process_begin(void);
