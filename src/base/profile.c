#include "base/profile.h"

#include <mpi.h>

const char *const PHASE_NAMES[PHASE_COUNT] = {"setup", "velocity", "move",    "regroup",
                                              "wall",  "source",   "measure", "output"};

double profile_now(const Profile *profile) {
    return profile->is_untimed ? 0 : MPI_Wtime();
}

Phase profile_enter(Profile *profile, Phase phase) {
    const double now = profile_now(profile);
    const Phase ended = profile->phase;
    profile_current(profile)->seconds += now - profile->since;
    profile->since = now;
    profile->phase = phase;
    return ended;
}
