#include "base/crew.h"

void crew_form(Team *team, Crews *crews, Crew crew) {
    const int size = ilogb(crew.members);
    if (crew.members == crew.ranks || crews->formed & 1U << size) return;
    MPI_Comm_split(team->comm, crew_member(crew, team->rank) >= 0 ? 0 : MPI_UNDEFINED, team->rank,
                   &crews->comms[size]);
    crews->formed |= 1U << size;
}

void crew_exchange(Team *team, const Crews *crews, Crew crew, CrewBlocks sent,
                   CrewBlocks received) {
    const int own = crew_member(crew, team->rank);
    if (own < 0) return;
    const double started = profile_now(&team->profile);
    MPI_Alltoallv(sent.values, sent.counts, sent.firsts, MPI_DOUBLE, received.values,
                  received.counts, received.firsts, MPI_DOUBLE,
                  crew.members == crew.ranks ? team->comm : crews->comms[ilogb(crew.members)]);
    PhaseStats *stats = profile_current(&team->profile);
    stats->waiting += profile_now(&team->profile) - started;
    stats->messages += 2 * (crew.members - 1);
    for (int member = 0; member < crew.members; member++)
        if (member != own)
            stats->bytes +=
                sizeof(double) * ((double)sent.counts[member] + received.counts[member]);
}

void crews_release(Crews *crews) {
    for (int size = 0; size < COUNT_OF(crews->comms); size++)
        if (crews->formed & 1U << size && crews->comms[size] != MPI_COMM_NULL)
            MPI_Comm_free(&crews->comms[size]);
    crews->formed = 0;
}
