// τ: the time of one pair in a bare, vectorised, single-precision 1/(r² + δ²) loop, in cache.
#pragma once

// Processor time of this process, in seconds.
double processor_seconds(void);

// In seconds: the best of two loop orders, each tried for a quarter of a second.
double measure_tau(void);
