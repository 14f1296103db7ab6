// Resolution criteria: the blob radius, time step and population that a flow's scales call for. The
// rules and their constants are in scheme/default_rules.h. Nothing here is collective.
#pragma once

#include "setup/scales.h"

typedef struct {
    double blob, dt;    // limits for the reference population, with errors below its noise
    double eddy_dt;     // a further limit on dt, to be multiplied by the integrator's stride
    double stable_dt;   // no default step exceeds this, however few the particles
    double widest_blob; // a wider blob gives an error of several percent
    double layer;       // thickness of the thinnest boundary layer; infinite if there is none
    double speed;       // speed that the vorticity induces
    double area;        // area that the particles will fill
    double population;  // default number of particles in the stratified scheme
} ResolutionLimits;

ResolutionLimits resolution_limits(const Flow *flow, const Scales *scales);

// The longest step for the reference population: the flow's limit, or a small fraction of the run.
double reference_step(const Flow *flow, const ResolutionLimits *limits);

// Rounds to two significant digits, so that a chosen value is easy to read and to type again.
double two_digits(double value);
