// The numerical method's parameters: the scheme, the resolution, the integrator and the velocity
// sum. A zero asks for the default, which setup/resolve.h chooses.
#pragma once

#include <stdint.h>

#include "boundary/setup.h"
#include "flow/flow.h"
#include "velocity/simd/kernels.h"

typedef enum { SCHEME_STRATIFIED, SCHEME_1, SCHEME_2, SCHEME_COUNT } SchemeChoice;
typedef enum { NOISE_DEFAULT, NOISE_INDEPENDENT, NOISE_SHARED, NOISE_STRATIFIED } Noise;
typedef enum {
    INTEGRATOR_DEFAULT,
    INTEGRATOR_EULER,
    INTEGRATOR_HEUN,
    INTEGRATOR_AB2,
    INTEGRATOR_AB4,
    INTEGRATOR_COUNT
} IntegratorChoice;
typedef enum { ADAPT_DEFAULT, ADAPT_ON, ADAPT_OFF } Adaptation;

typedef struct {
    SchemeChoice scheme;
    double lattice_h[3];  // h0, h1, h2 (schemes 1 and 2)
    int64_t lattice_n[3]; // N0, N1, N2 (schemes 1 and 2)
    int64_t copies;       // of the lattice (schemes 1 and 2)
    int64_t particles;    // the target number of particles (stratified)
    double dt, blob;
    double corner_refinement; // the longest panel over those at a sharp corner; 0 if there is none
    Adaptation adapt;         // whether steps are shortened for accuracy as the run goes
    double step_slack;        // a factor on the shortened steps' lengths; 0 means 1
    ClosureChoice wall;
    double layer; // ε of Theorem 6, INFINITY for Theorem 7, or 0 for neither
    double wake;  // how far beyond a plate or the bodies particles are kept
    Noise noise;
    IntegratorChoice integrator;
    KernelChoice kernel;
    EvaluatorChoice velocity;
    double velocity_tol;
    uint64_t seed;           // 0 is a seed like any other
    const SimdKernels *simd; // the kernels that all ranks use
} Method;

static inline double method_step_slack(const Method *method) {
    return method->step_slack > 0 ? method->step_slack : 1;
}

static inline BiotSavart method_kernel(const Flow *flow, const Method *method) {
    return (BiotSavart){method->kernel, flow->domain.period, method->blob, method->velocity_tol};
}
