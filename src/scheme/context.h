// The context of a time step: the simulation that it belongs to, and that simulation's step
// counters. Nothing here is collective.
#pragma once

#include "random/random.h"
#include "scheme/method.h"

// The scalar state that all populations share. It is the same on every rank.
typedef struct {
    int64_t step;
    double time;
    double last_dt;         // the length of the latest step that was not a short one
    double earlier_dt[2];   // the lengths of the two such steps before it
    double short_step_time; // the time that short steps have taken since
    double stream[2];       // what the uniform parts of the initial velocity and the force add to U
    MeshShape mesh;         // the mesh that the latest velocity sum chose
} Counters;

// Borrows all that it points to. A function that takes one is collective over its communicator,
// unless its header says otherwise.
typedef struct {
    Comm *comm;
    const Flow *flow;
    const Method *method;
    int64_t replica;
    Counters *counters;
} StepContext;

// A time, and the stream U at that time.
typedef struct {
    double time;
    Complex stream;
} Instant;

// Returns U at the present time.
static inline Complex present_stream(const StepContext *context) {
    const Counters *now = context->counters;
    return flow_given_stream(context->flow, now->time) + complex_of(now->stream[0], now->stream[1]);
}

// Returns whether a sum uses the surfaces' bound sheets in place of the first sheet's particles.
static inline bool first_sheet_is_bound(const StepContext *context) {
    return context->counters->time == 0 && context->flow->surfaces;
}

// Returns the key of the present step's random numbers.
static inline RandomKey step_key(const StepContext *context, Purpose purpose) {
    return (RandomKey){context->method->seed, (uint64_t)context->replica,
                       (uint64_t)context->counters->step, purpose};
}
