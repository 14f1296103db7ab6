// A profile of one rank's time, work and communication, by phase of the run. Nothing here is
// collective.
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
    double work;        // arithmetic in τ, from operation counts rather than the clock
    double bytes;       // sent to and received from other ranks
    double messages;    // point-to-point messages, sent and received
    double collectives; // reductions, scans and gathers, each about log2(ranks) messages deep
} PhaseStats;

typedef struct {
    PhaseStats phases[PHASE_COUNT];
    Phase phase;
    double since;    // when the current phase began
    bool is_untimed; // the times are not needed, so the clock is never read
} Profile;

// Returns the wall time in seconds, or 0 if the profile is untimed.
double profile_now(const Profile *profile);

// Adds the time so far to the current phase and starts `phase`. Returns the phase that ended.
Phase profile_enter(Profile *profile, Phase phase);

static inline PhaseStats *profile_current(Profile *profile) {
    return &profile->phases[profile->phase];
}
