// Corrects the velocity beside a flat wall that slides or has surfaces near it. Probes on the wall
// measure the blob's error (boundary/blob_error.h), which is then subtracted within δ of the wall.
#pragma once

#include "boundary/blob_error.h"
#include "flow/flow.h"
#include "geometry/panels.h"
#include "particles/batch.h"
#include "velocity/biot_savart.h"

// Set the first three members, which are borrowed, and zero the rest.
typedef struct {
    Comm *comm;
    const Flow *flow;
    BiotSavart kernel;
    BlobError blob_error;
    Particles probes; // at the centres of this rank's panels
    Buffer errors;    // the error in u1 on each panel
} WallVelocity;

// Returns the wall's speed at x1. It is not collective.
double wall_speed(const Flow *flow, double x1, double time, Error *error);

// Returns whether the correction needs the velocity on the wall. It is not collective.
bool wall_velocity_needs_probes(const WallVelocity *velocity);

// Gives this rank's probes, as targets to include in the sum. It is collective.
Status wall_velocity_probes(WallVelocity *velocity, Panels panels, Batch *probes);

// Corrects the targets' velocity after that sum. It is collective.
Status wall_velocity_correct(WallVelocity *velocity, Panels panels, double time, Batches targets);

void wall_velocity_release(WallVelocity *velocity);
