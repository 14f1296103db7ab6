// Summarises a plan before the run starts: the method, the problem size, and the estimated memory
// and disk space. Nothing here is collective, and only rank 0 prints.
#pragma once

#include "driver/plan.h"
#include "store/result.h"

// The sizes of a planned run. The reals are estimates.
typedef struct {
    double particles;
    int64_t panels, steps, frames, history_rows;
    int64_t concurrent_replicas;
    double memory_bytes;          // summed over the ranks
    double memory_bytes_per_rank; // on the rank that needs most
    double result_bytes, checkpoint_bytes;
} PlanSizes;

PlanSizes plan_sizes(const Plan *plan, const ResultSpec *spec);

// Prints the method, the sizes and the warnings of the set-up.
void plan_print(const Comm *comm, const Plan *plan, const ResultSpec *spec);

// Prints every setting that affects the results, in the syntax of an options file.
void settings_print(const Comm *comm, Provenance provenance);
