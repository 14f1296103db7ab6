// A signal handler that turns a crash in a file library into an error message. HDF5 trusts the
// addresses in a file, and so crashes on some damaged ones.
#pragma once

// While the handler is installed, SIGSEGV, SIGBUS or SIGFPE ends the process with one line that
// names `path`, and the exit status BAD_INPUT. The MPI launcher then ends the other ranks.
void crash_handler_install(const char *path);
// Restores the previous signal handlers.
void crash_handler_remove(void);
