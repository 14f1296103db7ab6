// What resolution a flow calls for. Nothing here is collective.
#pragma once

#include "scheme/method.h"
#include "scheme/survey.h"

typedef struct {
    double blob, dt; // that suit a million particles; errors from both are then below the noise
    double layer;    // the thickness of the thinnest boundary layer; infinite if there is none
    double speed;    // of the flow that the vorticity induces
    double area;     // that particles will fill
} Needs;

Needs needs_of(const Flow *flow, const Scales *scales);

// Fills in the blob and the time step where they are open. Both shrink as particles are added.
void choose_resolution(const Flow *flow, const Needs *needs, Method *method);

// Fills in the lattice where it is open, so that it covers the box.
void choose_lattice(const Flow *flow, Method *method);
