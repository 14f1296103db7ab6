// The velocity beside a flat wall that slides, or that has surfaces near it.
#pragma once

#include "boundary/blob_error.h"
#include "flow/flow.h"
#include "geometry/panels.h"
#include "particles/batch.h"
#include "velocity/biot_savart.h"

// Zeroed but for the first three members, it is ready for use.
typedef struct {
    Comm *comm;
    const Flow *flow;
    BiotSavart kernel;
    BlobError blob_error;
    Particles probes; // at this rank's share of the panels
    Buffer errors;
} WallVelocity;

// The wall's speed at x1. Not collective.
double wall_speed(const Flow *flow, double x1, double time, Error *error);

// Whether the velocity on the wall is needed to correct the rest. Not collective.
bool wall_velocity_needs_probes(const WallVelocity *velocity);

Status wall_velocity_probes(WallVelocity *velocity, Panels panels, Batch *probes);
Status wall_velocity_correct(WallVelocity *velocity, Panels panels, double time, Batches targets);
void wall_velocity_release(WallVelocity *velocity);
