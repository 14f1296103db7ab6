#include "driver/sort_by_label.h"

#include "base/exchange.h"

typedef struct {
    uint64_t label;
    double x1, x2, gamma;
} LabelledParticle;

static int by_label(const void *a, const void *b) {
    const uint64_t first = ((const LabelledParticle *)a)->label,
                   second = ((const LabelledParticle *)b)->label;
    return (first > second) - (first < second);
}

static LabelledParticle *sorted_entries(const Particles *sets, int64_t count, Error *error) {
    LabelledParticle *entries = allocate(error, count, sizeof *entries), *next = entries;
    if (!entries) return NULL;
    for (const Particles *set = sets; set < sets + SET_COUNT; set++)
        for (int64_t i = 0; i < set->count; i++)
            *next++ = (LabelledParticle){set->label[i], set->x1[i], set->x2[i], set->gamma[i]};
    qsort(entries, (size_t)count, sizeof *entries, by_label);
    return entries;
}

// Sends each particle to the rank whose bucket, an equal range of labels, contains it.
static Status distribute(Comm *comm, const Particles *sets, ExchangeBuffer *in) {
    int64_t count = sets[CARRIED].count + sets[SHEET].count;
    LabelledParticle *entries = sorted_entries(sets, count, &comm->error);
    ExchangeBuffer out = {0};
    if (!entries) count = 0;
    uint64_t highest = count > 0 ? entries[count - 1].label : 0;
    comm_allreduce(comm, &highest, 1, MPI_UINT64_T, MPI_MAX);
    for (int64_t i = 0; i < count; i++) {
        const int rank = (int)(entries[i].label / (highest / (uint64_t)comm->size + 1));
        LabelledParticle *packed = exchange_buffer_add(&out, rank, 1, sizeof *packed, &comm->error);
        if (!packed) break;
        *packed = entries[i];
    }
    free(entries);
    sparse_exchange(comm, &out, in);
    exchange_buffer_release(&out);
    return comm->error.status;
}

Status sort_by_label(Comm *comm, const Particles sets[SET_COUNT], Particles *sorted) {
    ExchangeBuffer in = {0};
    const bool is_distributed = distribute(comm, sets, &in) == OK;
    const int64_t count = in.bytes / (int64_t)sizeof(LabelledParticle);
    if (is_distributed && particles_resize(sorted, count, &comm->error) == OK && count > 0) {
        LabelledParticle *received = (LabelledParticle *)in.data;
        qsort(received, (size_t)count, sizeof *received, by_label);
        for (int64_t i = 0; i < count; i++)
            particles_set(sorted, i, received[i].x1, received[i].x2, received[i].gamma);
    }
    exchange_buffer_release(&in);
    return comm_check_error(comm);
}
