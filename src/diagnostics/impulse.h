// The terms of the momentum balance of a flow with surfaces, in the solver's frame. With the fluid
// at rest in the solids, let I = ∫(x2, -x1) ω dA be the impulse of all vorticity, bound sheets
// included, and Γ its circulation. Then the force on all boundaries together is
//
//   F = -dI/dt + Γ (U2, -U1) + J + W,
//
// however the stream U varies and the surfaces slide. J is the impulse of the body force's curl,
// with the sheet that its tangential part makes on the surfaces. W is the force of the far-wake
// vortices on the other vorticity, which has no reaction since they only drift with the stream.
//
// In an enclosure I is the momentum, which is 0, and J is the integral of the body force. With a
// flat wall or a period only the component along x1 has a balance.
#pragma once

#include "scheme/solution.h"

// The circulation of some vorticity, and its impulse about the centre of the surfaces.
typedef struct {
    double circulation;
    Complex impulse;
} VorticityMoments;

// Returns the components of `vector` that have a balance. It is not collective.
Complex balanced_part(const Domain *domain, Complex vector);

typedef struct {
    VorticityMoments moments;
    Complex wake_force; // W
    // The root mean square change that rounding to whole particles makes in I in a step.
    double noise;
} ImpulseSample;

// It is collective. `nodes` is working memory.
Status impulse_sample(const Solution *solution, Buffer *nodes, ImpulseSample *sample);

// Finds the moments that the body force adds in unit time. It is collective if that has a curl.
Status impulse_of_source(const Solution *solution, VorticityMoments *rate);

typedef struct {
    Complex force; // F
    double scale;  // the size against which an error in it is judged
} BoundaryForce;

// It is not collective. `pressure` is working memory with a value for each panel.
BoundaryForce boundary_force(const Solution *solution, double *pressure);
