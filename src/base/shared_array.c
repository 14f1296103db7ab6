#include "base/shared_array.h"

#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum { MIN_SHARED = 1 << 17 };

// Maps a POSIX shared-memory segment, or returns NULL. Its space is allocated at once, since a page
// that turned out to be missing later would kill the process.
static double *map_segment(const char *name, size_t bytes, bool creates) {
    const int file = shm_open(name, creates ? O_RDWR | O_CREAT | O_EXCL : O_RDONLY, 0600);
    if (file < 0) return NULL;
    void *memory =
        !creates || posix_fallocate(file, 0, (off_t)bytes) == 0
            ? mmap(NULL, bytes, creates ? PROT_READ | PROT_WRITE : PROT_READ, MAP_SHARED, file, 0)
            : MAP_FAILED;
    close(file);
    return memory == MAP_FAILED ? NULL : memory;
}

// Maps one segment on each node. MPI's shared windows are not used, because they abort when shared
// memory is short, as in a small container. Returns whether this rank must fill the array.
static bool map_on_nodes(Comm *comm, size_t bytes, SharedArray *array) {
    MPI_Comm mpi_comm;
    MPI_Comm_split_type(comm->mpi_comm, MPI_COMM_TYPE_SHARED, comm->rank, MPI_INFO_NULL, &mpi_comm);
    Comm node = comm_wrap(mpi_comm);
    char name[64];
    snprintf(name, sizeof name, "/eddywalk-%ld-%d", (long)getpid(), comm->rank);
    if (node.rank == 0 && node.size > 1) array->values = map_segment(name, bytes, true);
    if (!array->values) name[0] = '\0';
    MPI_Bcast(name, sizeof name, MPI_CHAR, 0, mpi_comm);
    if (node.rank > 0 && name[0]) array->values = map_segment(name, bytes, false);
    MPI_Barrier(mpi_comm);
    if (node.rank == 0 && node.size > 1 && name[0]) shm_unlink(name);
    MPI_Comm_free(&mpi_comm);
    array->mapped = array->values ? bytes : 0;
    return node.rank == 0 || !array->values;
}

Status shared_array_broadcast(Comm *comm, double *values, int count, SharedArray *array) {
    const size_t bytes = (size_t)count * sizeof *values;
    *array = (SharedArray){0};
    const bool fills = count < MIN_SHARED || comm->size == 1 || map_on_nodes(comm, bytes, array);
    if (comm->rank == 0 && array->mapped) {
        memcpy(array->values, values, bytes);
        free(values);
    } else if (!array->mapped) {
        array->values = comm->rank == 0 ? values : allocate(&comm->error, count, sizeof *values);
    }
    TRY(comm_check_error(comm));
    MPI_Comm fillers;
    MPI_Comm_split(comm->mpi_comm, fills ? 0 : MPI_UNDEFINED, comm->rank, &fillers);
    if (fills) {
        MPI_Bcast(array->values, count, MPI_DOUBLE, 0, fillers);
        MPI_Comm_free(&fillers);
    }
    return comm_check_error(comm); // also makes the other ranks wait until it is filled
}

void shared_array_release(SharedArray *array) {
    if (array->mapped)
        munmap(array->values, array->mapped);
    else
        free(array->values);
    *array = (SharedArray){0};
}
