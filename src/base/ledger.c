#include "base/ledger.h"

#include <mpi.h>

const char *const PHASE_NAMES[PHASE_COUNT] = {"setup", "velocity", "move",    "regroup",
                                              "wall",  "source",   "measure", "output"};

Phase ledger_enter(Ledger *ledger, Phase phase) {
    const double now = MPI_Wtime();
    const Phase ended = ledger->phase;
    ledger_account(ledger)->seconds += now - ledger->since;
    ledger->since = now;
    ledger->phase = phase;
    return ended;
}
