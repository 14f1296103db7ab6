// What lies behind the library's opaque handle, eddywalk_simulation, and how each public call
// begins.
#pragma once

#include "api/user_flow.h"
#include "setup/resolve.h"
#include "simulation/simulation.h"

_Static_assert((int)EDDYWALK_FAILED == (int)FAILED && (int)EDDYWALK_BAD_INPUT == (int)BAD_INPUT,
               "a Status is passed on as it is");

struct eddywalk_simulation {
    Comm comm;
    eddywalk_setup given; // the caller's setup, whose outlines may no longer be there
    UserShapes shapes;
    Flow flow;
    Method method;
    Setup setup; // the run's accuracy warnings are added to its warnings
    Simulation run;
    unsigned reported; // a bit for each kind of accuracy warning that has been added
    bool is_broken;
};

// Begins a public call. The refusal of an earlier call is forgotten, but a failure is not. It is
// not collective.
static inline Status handle_begin_call(eddywalk_simulation *simulation) {
    if (!simulation || simulation->is_broken) return FAILED;
    simulation->comm.error = (Error){0};
    return OK;
}
