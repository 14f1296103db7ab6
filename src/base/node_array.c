#include "base/node_array.h"

#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum { FEWEST_SHARED = 1 << 17 };

// The room is claimed at once, since a page that is missing later ends the process. NULL on
// failure.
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

// MPI's own shared windows abort where there is no room for them, as in a small container. Returns
// whether this rank is to fill the array.
static bool map_on_nodes(Team *team, size_t bytes, NodeArray *array) {
    MPI_Comm comm;
    MPI_Comm_split_type(team->comm, MPI_COMM_TYPE_SHARED, team->rank, MPI_INFO_NULL, &comm);
    Team node = team_on(comm);
    char name[64];
    snprintf(name, sizeof name, "/eddywalk-%ld-%d", (long)getpid(), team->rank);
    if (node.rank == 0 && node.size > 1) array->values = map_segment(name, bytes, true);
    if (!array->values) name[0] = '\0';
    MPI_Bcast(name, sizeof name, MPI_CHAR, 0, comm);
    if (node.rank > 0 && name[0]) array->values = map_segment(name, bytes, false);
    MPI_Barrier(comm);
    if (node.rank == 0 && node.size > 1 && name[0]) shm_unlink(name);
    MPI_Comm_free(&comm);
    array->mapped = array->values ? bytes : 0;
    return node.rank == 0 || !array->values;
}

Status node_array_share(Team *team, double *values, int count, NodeArray *array) {
    const size_t bytes = (size_t)count * sizeof *values;
    *array = (NodeArray){0};
    const bool fills = count < FEWEST_SHARED || team->size == 1 || map_on_nodes(team, bytes, array);
    if (team->rank == 0 && array->mapped) {
        memcpy(array->values, values, bytes);
        free(values);
    } else if (!array->mapped) {
        array->values = team->rank == 0 ? values : allocate(&team->error, count, sizeof *values);
    }
    TRY(team_agree(team));
    MPI_Comm fillers;
    MPI_Comm_split(team->comm, fills ? 0 : MPI_UNDEFINED, team->rank, &fillers);
    if (fills) {
        MPI_Bcast(array->values, count, MPI_DOUBLE, 0, fillers);
        MPI_Comm_free(&fillers);
    }
    return team_agree(team); // and so the others wait until it is filled
}

void node_array_release(NodeArray *array) {
    if (array->mapped)
        munmap(array->values, array->mapped);
    else
        free(array->values);
    *array = (NodeArray){0};
}
