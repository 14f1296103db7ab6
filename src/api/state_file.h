// The file of a state that the library saves: an archive (base/archive.h) in a plain binary format,
// which needs no HDF5. Every rank reads or writes its own part of it. All functions are collective.
//
// The file begins with the 16 bytes "eddywalk state 1". Each array follows as its ArrayHeader, a
// checksum of that header, and its items, in the processor's byte order. A header with an empty
// name ends the file.
#pragma once

#include "base/archive.h"

// It must not move while it is open.
typedef struct {
    Archive archive;
    const char *path; // borrowed
    char *draft;      // the name under which it is written
    int descriptor;
    int64_t end;  // the offset after the last array so far
    Buffer index; // of the arrays in a file that is being read
    int64_t array_count;
    Error damage;
} StateFile;

// Each refuses (BAD_INPUT) a path that it cannot use. Only an earlier state file is ever replaced.
// Close the file whatever the outcome.
Status state_file_create(Comm *comm, const char *path, StateFile *file);
Status state_file_open(Comm *comm, const char *path, StateFile *file);

// Puts a file that was written in its place, in one atomic step, unless anything has failed.
// Returns the outcome of all that was done with the file; damage is a refusal (BAD_INPUT).
Status state_file_close(StateFile *file);
