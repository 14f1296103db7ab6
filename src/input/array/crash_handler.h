// HDF5 trusts the addresses in a file, and crashes on some damaged ones.
#pragma once

// Until it is lowered, a crash ends the process with one line that blames `path`, and the status of
// bad input. The launcher then ends the other ranks.
void crash_guard_raise(const char *path);
void crash_guard_lower(void);
