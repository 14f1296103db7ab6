// Heap accounting for each simulated rank. SimGrid runs all ranks in one process, so the linker
// wraps the allocator to count each rank's memory.
#pragma once

// Returns the peak number of bytes that this rank has allocated, whether or not it touched them.
double heap_peak(void);
