#include "base/subcomm.h"

void subcomm_create(Comm *comm, SubcommCache *cache, Subcomm subcomm) {
    const int size = ilogb(subcomm.members);
    if (subcomm.members == subcomm.ranks || cache->formed & 1U << size) return;
    MPI_Comm_split(comm->mpi_comm, subcomm_member(subcomm, comm->rank) >= 0 ? 0 : MPI_UNDEFINED,
                   comm->rank, &cache->comms[size]);
    cache->formed |= 1U << size;
}

void subcomm_alltoallv(Comm *comm, const SubcommCache *cache, Subcomm subcomm, AlltoallvBuffer sent,
                       AlltoallvBuffer received) {
    const int own = subcomm_member(subcomm, comm->rank);
    if (own < 0) return;
    const double started = profile_now(&comm->profile);
    MPI_Alltoallv(sent.values, sent.counts, sent.firsts, MPI_DOUBLE, received.values,
                  received.counts, received.firsts, MPI_DOUBLE,
                  subcomm.members == subcomm.ranks ? comm->mpi_comm
                                                   : cache->comms[ilogb(subcomm.members)]);
    PhaseStats *stats = profile_current(&comm->profile);
    stats->waiting += profile_now(&comm->profile) - started;
    stats->messages += 2 * (subcomm.members - 1);
    for (int member = 0; member < subcomm.members; member++)
        if (member != own)
            stats->bytes +=
                sizeof(double) * ((double)sent.counts[member] + received.counts[member]);
}

void subcomm_cache_release(SubcommCache *cache) {
    for (int size = 0; size < COUNT_OF(cache->comms); size++)
        if (cache->formed & 1U << size && cache->comms[size] != MPI_COMM_NULL)
            MPI_Comm_free(&cache->comms[size]);
    cache->formed = 0;
}
