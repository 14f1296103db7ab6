// Which run a part of the step works for, and how far that run has come.
#pragma once

#include "random/random.h"
#include "scheme/method.h"
#include "scheme/state.h"

// Borrows all that it points to. A function that takes one is collective over its team.
typedef struct {
    Comm *comm;
    const Flow *flow;
    const Method *method;
    int64_t replica;
    Counters *counters;
} StepContext;

// What all ranks know of a set of particles.
typedef struct {
    int64_t count;
    double strongest; // |Γ|
} GlobalCount;

// Whether a particle's noise goes by its place in its set, which must then be cut between blocks.
// Not collective.
static inline bool noise_needs_places(const Method *method) {
    return method->noise == NOISE_STRATIFIED || method->scheme == SCHEME_STRATIFIED;
}

// U at the present time. Not collective.
static inline Complex present_stream(const StepContext *context) {
    const Counters *now = context->counters;
    return flow_given_stream(context->flow, now->time) + complex_of(now->stream[0], now->stream[1]);
}

// Whether the surfaces stand in for the particles of the sheet, in a sum. Not collective.
static inline bool first_sheet_is_bound(const StepContext *context) {
    return context->counters->time == 0 && context->flow->surfaces;
}

// The key of the present step's random numbers. Not collective.
static inline RandomKey step_key(const StepContext *context, Purpose purpose) {
    return (RandomKey){context->method->seed, (uint64_t)context->replica,
                       (uint64_t)context->counters->step, purpose};
}
