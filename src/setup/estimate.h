// What a resolved run will need, and what to warn its user of. Nothing here is collective.
#pragma once

#include "scheme/method.h"
#include "setup/resolution.h"

enum { MOST_WARNINGS = 6 };

// It is known before any particle exists.
typedef struct {
    double particles;      // at the most, over the run
    double shared_bytes;   // memory that is spread over the ranks of one replica
    double bytes_per_rank; // memory that each of them needs besides
    Bounds view;           // a region worth sampling,
    double view_spacing;   // and the spacing that resolves the flow in it
    int warning_count;
    char warnings[MOST_WARNINGS][256]; // one line each, with the cure
} Estimate;

Estimate estimate_run(const Flow *flow, const Method *method, const Scales *scales,
                      const ResolutionLimits *limits);

__attribute__((format(printf, 2, 3))) void estimate_warn(Estimate *estimate, const char *format,
                                                         ...);
