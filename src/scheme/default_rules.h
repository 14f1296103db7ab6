// The numbers in the rules that choose a run's defaults.
#pragma once

// ---- Time step in eddies ------------------------------------------------------------------------

// The target of Ω dt for ab2 with a million particles, and the greatest Ω dt of a chosen step.
static const double TARGET_OMEGA_DT = 0.085, STABLE_OMEGA_DT = 0.47;

// The Ω dt beyond which each integrator draws a warning. Macros, since they initialise a table.
#define EULER_MAX_OMEGA_DT 0.0875
#define SECOND_ORDER_MAX_OMEGA_DT 0.35
#define SATURATED_OMEGA_DT 0.58

// stride = max(AB4_STRIDE × min(LOW_NOISE_POPULATION/N, 1)^STRIDE_EXPONENT, 1).
#define AB4_STRIDE 3.6
static const double LOW_NOISE_POPULATION = 2.5e5, STRIDE_EXPONENT = 0.22;
