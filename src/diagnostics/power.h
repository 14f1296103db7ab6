// The rates at which the boundaries and the body force do work on a flow. Let E be the energy of
// u - U, with u = 0 in the bodies, and Z the enstrophy. Then, however the stream U varies,
//
//   dE/dt = -2νZ + U·F - ν∮θV ds + ∫ψG dA.
//
// F is the force on the bodies and the flat wall, V is a boundary's own speed, and ψ is the stream
// function of u - U. The source G includes the sheet that the body force's tangential part makes on
// the surfaces.
#pragma once

#include "diagnostics/spline_fit.h"

typedef struct {
    double value;
    double uncertainty; // a bound on the error that even a resolved flow has in it
} Power;

// Returns U·F - ν∮θV ds. It is not collective.
Power boundary_power(const Solution *solution);

// Finds ∫ψG dA. It is collective. `fit` is working memory.
Status source_power(Fit *fit, const Solution *solution, Power *power);
