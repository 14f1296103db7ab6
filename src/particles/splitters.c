#include "particles/splitters.h"

enum { FEWEST_SAMPLES = 24, ALL_SAMPLES = 1024 };

// A key taken at regular intervals from a rank's, and how many it stands for.
typedef struct {
    uint64_t key : KEY_BITS, weight : INDEX_BITS;
} KeySample;

void splitters_reserve(Team *team, Splitters *splitters) {
    splitters->first =
        buffer_reserve(&team->error, &splitters->storage, team->size + 1, sizeof(double));
}

static void split_samples(Team *team, const KeySample *samples, int64_t count, SortKey *order,
                          double *first) {
    double total = 0, passed = 0;
    for (int64_t m = 0; m < count; m++) {
        order[m] = sort_key(samples[m].key, samples[m].weight);
        total += (double)key_index(order[m]);
    }
    sort_keys(order, order + count, count, NULL, NULL);
    for (int64_t rank = 0, m = 0; rank < team->size; rank++) {
        for (; m < count - 1 && passed < total * (double)rank / team->size; m++)
            passed += (double)key_index(order[m]);
        first[rank] = (double)key_value(order[m]);
    }
    team_count_work(team, 150 * (double)count);
}

// The keys are mostly in order already, so a few samples place them well.
Status splitters_sample(Team *team, Splitters *splitters, const SortKey *keys, int64_t count) {
    const int64_t each = max(FEWEST_SAMPLES, ALL_SAMPLES / team->size), all = each * team->size;
    KeySample *samples = allocate(&team->error, each + all, sizeof *samples);
    SortKey *order = allocate(&team->error, 2 * all, sizeof *order);
    splitters_reserve(team, splitters);
    if (team_agree(team) == OK && samples && order) {
        for (int64_t m = 0; count > 0 && m < each; m++)
            samples[all + m] = (KeySample){key_value(keys[(2 * m + 1) * count / (2 * each)]),
                                           (uint64_t)even_share(count, m, each).count};
        team_gather_each(team, samples + all, samples, (size_t)each * sizeof *samples);
        split_samples(team, samples, all, order, splitters->first);
    }
    free(samples);
    free(order);
    return team->error.status;
}

void splitters_tidy(const Team *team, Splitters *splitters, int cell_bits) {
    double *first = splitters->first;
    first[0] = 0, first[team->size] = ldexp(1, KEY_BITS);
    for (int rank = team->size - 1; rank > 0; rank--)
        first[rank] =
            min((double)((int64_t)first[rank] >> cell_bits << cell_bits), first[rank + 1]);
}

int splitters_owner(const Team *team, const Splitters *splitters, SortKey key) {
    const double value = (double)(int64_t)key_value(key);
    int low = 0;
    for (int count = team->size; count > 1; count -= count / 2)
        low += value >= splitters->first[low + count / 2] ? count / 2 : 0;
    return low;
}
