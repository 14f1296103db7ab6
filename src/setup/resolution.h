// What resolution a flow calls for. Nothing here is collective.
#pragma once

#include "setup/scales.h"

typedef struct {
    double blob, dt;    // that suit a million particles; errors from both are then below the noise
    double eddy_dt;     // a further limit on the step, which the integrator's stride multiplies
    double stable_dt;   // that no default exceeds, however few the particles
    double widest_blob; // beyond which the error is several percent
    double layer;       // the thickness of the thinnest boundary layer; infinite if there is none
    double speed;       // of the flow that the vorticity induces
    double area;        // that particles will fill
    double population;  // for the stratified scheme
} ResolutionLimits;

ResolutionLimits resolution_limits(const Flow *flow, const Scales *scales);

// The longest step for a million particles: the flow's limit, or a small part of the run.
double reference_step(const Flow *flow, const ResolutionLimits *limits);

// Rounds a choice, so that it is easy to read and to type again.
double two_digits(double value);
