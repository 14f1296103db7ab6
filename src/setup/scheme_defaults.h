// Each scheme's default settings for a flow, and estimates of its numbers of particles and cells,
// as a table with one row for each scheme. Nothing here is collective.
#pragma once

#include "scheme/method.h"
#include "setup/resolution.h"

typedef struct {
    double blob, dt;
} Resolution;

typedef struct {
    Noise noise;                                      // the default kind of noise
    IntegratorChoice (*integrator)(const Flow *flow); // returns the default integrator
    double bytes_per_particle; // in addition to position, circulation and velocity
    double samples_per_blob;   // points of the default output grid in a blob radius
    const char *finer_blob;    // the advice that is printed when the blob is too wide

    // Returns an option that was given but belongs to another scheme, or NULL if there is none.
    const char *(*unused_option)(const Method *method);

    // Clears the options of other schemes, so that one case file serves all schemes, and gives this
    // scheme's options their defaults.
    void (*complete)(const Flow *flow, Method *method);

    // Returns the default blob and time step, before rounding.
    Resolution (*resolution)(const Flow *flow, const ResolutionLimits *limits,
                             const Method *method);

    // Estimates the greatest number of particles during the run.
    double (*population)(const Flow *flow, const Method *method);

    // Estimates the number of cells from which particles are seeded, over all ranks. The stratified
    // scheme distributes its cells, while in schemes 1 and 2 every rank holds the whole lattice.
    double (*cells)(const Flow *flow, const Method *method);
} SchemeDefaults;

const SchemeDefaults *scheme_defaults(const Method *method);
