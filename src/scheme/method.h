// How a flow is solved. Zero always means "choose for me", and method_resolve() chooses.
#pragma once

#include <stdint.h>

#include "base/team.h"
#include "flow/flow.h"
#include "velocity/law.h"

typedef enum { SCHEME_STRATIFIED, SCHEME_1, SCHEME_2 } Scheme;
typedef enum { WALL_NOSLIP, WALL_PRINTED, WALL_GIVEN, WALL_NONE } Closure;
typedef enum { NOISE_DEFAULT, NOISE_INDEPENDENT, NOISE_SHARED, NOISE_STRATIFIED } Noise;
typedef enum { INTEGRATOR_DEFAULT, INTEGRATOR_EULER, INTEGRATOR_HEUN, INTEGRATOR_AB2 } Integrator;

// Indexed by the enumerations above; each list ends with NULL.
extern const char *const SCHEME_NAMES[], *const CLOSURE_NAMES[], *const NOISE_NAMES[],
                                                                     *const INTEGRATOR_NAMES[];

typedef struct {
    Scheme scheme;
    double lattice_h[3];  // h0, h1, h2 (schemes 1 and 2)
    int64_t lattice_n[3]; // N0, N1, N2 (schemes 1 and 2)
    int64_t copies;       // of the lattice (schemes 1 and 2)
    int64_t particles;    // the population to hold (stratified)
    double dt, blob;
    Closure wall;
    double layer; // ε of Theorem 6, INFINITY for Theorem 7, or 0 for neither
    double wake;  // how far beyond a plate particles are kept
    Noise noise;
    Integrator integrator;
    Kernel kernel;
    Evaluator velocity;
    double velocity_tol;
    uint64_t seed; // 0 is a seed like any other
} Method;

static inline Law method_law(const Flow *flow, const Method *method) {
    return (Law){method->kernel, flow->period, method->blob, method->velocity_tol};
}

enum { MOST_WARNINGS = 6 };

// What a run is expected to need, known before any particle exists.
typedef struct {
    double particles;      // at the most, over the run
    double shared_bytes;   // memory that is spread over the ranks of one replica
    double bytes_per_rank; // memory that each of them needs besides
    Box view;              // a region worth sampling,
    double view_spacing;   // and the spacing that resolves the flow in it
    int warning_count;
    char warnings[MOST_WARNINGS][256]; // one line each, with the cure
} Outlook;

// Refuses (BAD_INPUT) values out of range, choices that do not go together, and fields that are not
// finite. Fills in every choice left open, and the flow's box where a lattice or vortices imply it.
// Resolving a resolved method changes nothing. The result does not depend on the team's size.
Status method_resolve(Team *team, Flow *flow, Method *method, Outlook *outlook);
