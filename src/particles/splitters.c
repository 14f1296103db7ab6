#include "particles/splitters.h"

#include "base/cost_model.h"

enum { MIN_SAMPLES = 24, ALL_SAMPLES = 1024 };

// A key sampled at regular intervals from a rank's keys, and the number of keys that it represents.
typedef struct {
    uint64_t key : KEY_BITS, weight : INDEX_BITS;
} KeySample;

void splitters_reserve(Comm *comm, Splitters *splitters) {
    splitters->first =
        buffer_reserve(&comm->error, &splitters->storage, comm->size + 1, sizeof(double));
}

static void split_samples(Comm *comm, const KeySample *samples, int64_t count, SortKey *order,
                          double *first) {
    double total = 0, cumulative = 0;
    for (int64_t m = 0; m < count; m++) {
        order[m] = sort_key(samples[m].key, samples[m].weight);
        total += (double)key_index(order[m]);
    }
    sort_keys(order, order + count, count, NULL, NULL);
    for (int64_t rank = 0, m = 0; rank < comm->size; rank++) {
        for (; m < count - 1 && cumulative < total * (double)rank / comm->size; m++)
            cumulative += (double)key_index(order[m]);
        first[rank] = (double)key_value(order[m]);
    }
    comm_log_work(comm, WORK_SPLITTERS_PER_SAMPLE * (double)count);
}

// The keys are nearly sorted already, so a few samples place the splitters well.
Status splitters_sample(Comm *comm, Splitters *splitters, const SortKey *keys, int64_t count) {
    const int64_t each = max(MIN_SAMPLES, ALL_SAMPLES / comm->size), all = each * comm->size;
    KeySample *samples = allocate(&comm->error, each + all, sizeof *samples);
    SortKey *order = allocate(&comm->error, 2 * all, sizeof *order);
    splitters_reserve(comm, splitters);
    if (comm_check_error(comm) == OK && samples && order) {
        for (int64_t m = 0; count > 0 && m < each; m++)
            samples[all + m] = (KeySample){key_value(keys[(2 * m + 1) * count / (2 * each)]),
                                           (uint64_t)block_range(count, m, each).count};
        comm_allgather(comm, samples + all, samples, (size_t)each * sizeof *samples);
        split_samples(comm, samples, all, order, splitters->first);
    }
    free(samples);
    free(order);
    return comm->error.status;
}

void splitters_align(const Comm *comm, Splitters *splitters, int cell_bits) {
    double *first = splitters->first;
    first[0] = 0, first[comm->size] = ldexp(1, KEY_BITS);
    for (int rank = comm->size - 1; rank > 0; rank--)
        first[rank] =
            min((double)((int64_t)first[rank] >> cell_bits << cell_bits), first[rank + 1]);
}

int splitters_owner(const Comm *comm, const Splitters *splitters, SortKey key) {
    const double value = (double)(int64_t)key_value(key);
    int low = 0;
    for (int count = comm->size; count > 1; count -= count / 2)
        low += value >= splitters->first[low + count / 2] ? count / 2 : 0;
    return low;
}
