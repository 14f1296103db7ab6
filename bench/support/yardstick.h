// The reference microbenchmark that defines τ: the time of one source-target pair in a bare,
// vectorised, single-precision 1/(r² + δ²) loop in cache.
#pragma once

// Returns the CPU time of this process in seconds.
double processor_seconds(void);

// Returns τ in seconds, from the faster of two loop orders. Each runs for a quarter of a second.
double measure_tau(void);
