// Where one rank's time, work and traffic went.
#pragma once

#include <stdbool.h>

typedef enum {
    PHASE_SETUP,
    PHASE_VELOCITY,
    PHASE_MOVE,
    PHASE_REGROUP,
    PHASE_WALL,
    PHASE_SOURCE,
    PHASE_MEASURE,
    PHASE_OUTPUT,
    PHASE_COUNT
} Phase;

extern const char *const PHASE_NAMES[PHASE_COUNT];

typedef struct {
    double seconds;     // wall time, waiting included
    double waiting;     // the part of it spent inside MPI
    double work;        // arithmetic, counted and priced in τ; it does not depend on the clock
    double bytes;       // sent to and received from other ranks
    double messages;    // to and from single ranks
    double collectives; // reductions, scans and gathers, each about log2(ranks) messages deep
} PhaseStats;

typedef struct {
    PhaseStats phases[PHASE_COUNT];
    Phase phase;
    double since;
    bool is_untimed; // nobody will read the seconds, so the clock is left alone
} Profile;

// In seconds; 0 if the profile is untimed.
double profile_now(const Profile *profile);

// Adds the time so far to the current phase and starts `phase`. Returns the phase that ended.
Phase profile_enter(Profile *profile, Phase phase);

static inline PhaseStats *profile_current(Profile *profile) {
    return &profile->phases[profile->phase];
}
