// How each scheme is sized for a flow, and what it then takes. Nothing here is collective.
#pragma once

#include "scheme/method.h"
#include "setup/resolution.h"

typedef struct {
    double blob, dt;
} Resolution;

typedef struct {
    Noise noise; // by default
    IntegratorChoice (*integrator)(const Flow *flow);
    double bytes_per_particle; // beside its position, circulation and velocity
    double samples_per_blob;   // in the default output grid
    const char *finer_blob;    // the advice for a blob that is too wide

    // An option that was given but belongs to another scheme; NULL if there is none.
    const char *(*unused_option)(const Method *method);

    // Drops those options, so that one case file serves all schemes, and fills in its own.
    void (*complete)(const Flow *flow, Method *method);

    Resolution (*resolution)(const Flow *flow, const ResolutionLimits *limits,
                             const Method *method);

    // The most particles that the run will have.
    double (*population)(const Flow *flow, const Method *method);

    // The cells from which particles are born. Every rank holds them all.
    double (*cells)(const Flow *flow, const Method *method);
} SchemeDefaults;

const SchemeDefaults *scheme_defaults(const Method *method);
