// Simulated ranks share one process, so each one's memory is counted where it is allocated.
#pragma once

// The most bytes that this rank has held at once, touched or not.
double heap_peak(void);
