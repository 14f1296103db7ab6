// Passes a state through a file, in the library's format.
#pragma once

#include <stdio.h>
#include <unistd.h>

#include "api/state_file.h"
#include "support/unit.h"

typedef struct {
    char text[64];
} ScratchName;

// Returns a name in the working directory that all ranks share, and no other process uses.
static inline ScratchName scratch_name(void) {
    long process = (long)getpid();
    MPI_Bcast(&process, 1, MPI_LONG, 0, MPI_COMM_WORLD);
    ScratchName name;
    snprintf(name.text, sizeof name.text, "scratch-%ld.state", process);
    return name;
}

static inline void scratch_remove(ScratchName name) {
    MPI_Barrier(MPI_COMM_WORLD);
    remove(name.text);
    MPI_Barrier(MPI_COMM_WORLD);
}

// Some contents, and the function that describes them to an archive.
typedef struct {
    void (*describe)(void *contents, Archive *archive);
    void *contents;
} Serialized;

// Saves from all the ranks, and then loads on `loaders`. Returns the outcome of loading.
static inline Status pass_through_file(Serialized saved, Comm *loaders, Serialized loaded) {
    Comm comm = comm_wrap(MPI_COMM_WORLD);
    const ScratchName name = scratch_name();
    StateFile file;
    assert_int_equal(state_file_create(&comm, name.text, &file), OK);
    saved.describe(saved.contents, &file.archive);
    assert_int_equal(state_file_close(&file), OK);
    assert_int_equal(state_file_open(loaders, name.text, &file), OK);
    loaded.describe(loaded.contents, &file.archive);
    const Status status = state_file_close(&file);
    scratch_remove(name);
    return status;
}
