#include "base/profile.h"

#include <mpi.h>

const char *const PHASE_NAMES[PHASE_COUNT] = {"setup", "velocity", "move",    "regroup",
                                              "wall",  "source",   "measure", "output"};

Phase profile_enter(Profile *profile, Phase phase) {
    const double now = MPI_Wtime();
    const Phase ended = profile->phase;
    profile_current(profile)->seconds += now - profile->since;
    profile->since = now;
    profile->phase = phase;
    return ended;
}
