// A long wake, at a bounded cost. Particles get stronger and fewer with their distance from the
// bodies. Those that pass the end of the wake are gathered into lumps, which keep their circulation
// and impulse and drift with the stream, so that the bodies feel no cut.
#pragma once

#include "flow/flow.h"
#include "particles/batch.h"
#include "velocity/biot_savart.h"

typedef struct {
    Bounds core;   // around the bodies and all vorticity that is given; endless along a period
    double length; // of the wake beyond that; 0 if nothing is let go
} WakeZone;

// Not collective.
WakeZone wake_zone(const Flow *flow, double length);

static inline double wake_distance(WakeZone zone, double x1, double x2) {
    return max(max(zone.core.low1 - x1, x1 - zone.core.high1),
               max(zone.core.low2 - x2, x2 - zone.core.high2));
}

// How many times as strong as beside the bodies a particle is. That doubles at an eighth, a quarter
// and half of the wake's length.
static inline double wake_coarseness(WakeZone zone, double x1, double x2) {
    const double eighths = 8 * wake_distance(zone, x1, x2);
    return 1 + (eighths > zone.length) + 2. * (eighths > 2 * zone.length) +
           4. * (eighths > 4 * zone.length);
}

enum { MAX_FAR_VORTICES = 255 };

// It is the same on every rank.
typedef struct {
    int64_t count;
    double deficit; // the circulation that rounding to particles has lost, until there is a lump to
                    // take it
    double x1[MAX_FAR_VORTICES], x2[MAX_FAR_VORTICES], gamma[MAX_FAR_VORTICES];
} Wake;

// This rank's part of the lumps. Not collective.
static inline Batch wake_sources(const Comm *comm, const Wake *wake) {
    return sources_at(comm->rank == 0 ? wake->count : 0, wake->x1, wake->x2, wake->gamma);
}

// Moves the lumps by `drift`, and gives them the circulation of the particles that have left.
void wake_collect(Comm *comm, Wake *wake, WakeZone zone, Complex drift, Particles *particles);

// Makes up for circulation that was lost, which in a periodic row would turn the stream. Not
// collective.
void wake_restore_circulation(Wake *wake, double lost);

// Adds the lumps' velocity to that of the targets. `nodes` is working memory. Not collective.
Status wake_add_velocity(const Wake *wake, WakeZone zone, BiotSavart kernel, Batches targets,
                         Buffer *nodes, Error *error);

void wake_serialize(Wake *wake, Archive *archive);
