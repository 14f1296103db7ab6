// The far-wake model, which bounds the cost of a long wake by vortex merging. Particles become
// stronger and fewer with their distance from the bodies. Those that pass the end of the wake are
// merged into a few far-wake vortices, which conserve their circulation and impulse and drift with
// the stream. The bodies therefore hardly feel the truncation.
//
// Only wake_collect() and wake_serialize() are collective.
#pragma once

#include "base/exact_sum.h"
#include "flow/flow.h"
#include "particles/batch.h"
#include "velocity/biot_savart.h"

typedef struct {
    Bounds core;   // holds the bodies and all given vorticity; unbounded along a period
    double length; // how far beyond the core particles are kept; 0 for no truncation
} WakeZone;

WakeZone wake_zone(const Flow *flow, double length);

// Returns the distance of a point from the core, in the maximum norm.
static inline double wake_distance(WakeZone zone, double x1, double x2) {
    return max(max(zone.core.low1 - x1, x1 - zone.core.high1),
               max(zone.core.low2 - x2, x2 - zone.core.high2));
}

// Returns the strength of a particle at this point, relative to one beside the bodies. It doubles
// at an eighth, a quarter and half of the wake's length.
static inline double wake_coarseness(WakeZone zone, double x1, double x2) {
    const double eighths = 8 * wake_distance(zone, x1, x2);
    return 1 + (eighths > zone.length) + 2. * (eighths > 2 * zone.length) +
           4. * (eighths > 4 * zone.length);
}

enum { MAX_FAR_VORTICES = 255 };

// The far-wake vortices. Every rank holds the same copy.
typedef struct {
    int64_t count;
    double deficit; // circulation lost to rounding, held until a vortex exists to take it
    double x1[MAX_FAR_VORTICES], x2[MAX_FAR_VORTICES], gamma[MAX_FAR_VORTICES];
} Wake;

// Returns the vortices as sources on rank 0, and an empty batch on other ranks.
static inline Batch wake_sources(const Comm *comm, const Wake *wake) {
    return sources_at(comm->rank == 0 ? wake->count : 0, wake->x1, wake->x2, wake->gamma);
}

// Moves the vortices by `drift`. Then it transfers to them the circulation of the particles outside
// the zone, and sets those particles' circulation to 0.
void wake_collect(Comm *comm, Wake *wake, WakeZone zone, Complex drift, Particles *particles);

// Adds circulation that rounding has lost to the newest vortex. Behind a periodic row of bodies,
// the loss would deflect the stream.
void wake_restore_circulation(Wake *wake, double lost);

// Adds the vortices' velocity to that of the targets. `nodes` is working memory.
Status wake_add_velocity(const Wake *wake, WakeZone zone, BiotSavart kernel, Batches targets,
                         Buffer *nodes, Error *error);

// Adds the two components of Σ Γ (u2, -u1) over this rank's `sources` to `force`, for the velocity
// u that the vortices induce. It is the rate at which they change those sources' impulse.
Status wake_add_vortex_force(const Wake *wake, WakeZone zone, BiotSavart kernel, Batches sources,
                             ExactSum force[2], Buffer *nodes, Error *error);

void wake_serialize(Wake *wake, Archive *archive);
