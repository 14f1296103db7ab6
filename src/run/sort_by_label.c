#include "run/sort_by_label.h"

typedef struct {
    uint64_t label;
    double x1, x2, gamma;
} LabelledParticle;

static int by_label(const void *a, const void *b) {
    const uint64_t first = ((const LabelledParticle *)a)->label,
                   second = ((const LabelledParticle *)b)->label;
    return (first > second) - (first < second);
}

static LabelledParticle *sorted_entries(const State *state, int64_t count, Error *error) {
    LabelledParticle *entries = allocate(error, count, sizeof *entries), *next = entries;
    if (!entries) return NULL;
    for (const Particles *set = state->sets; set < state->sets + SET_COUNT; set++)
        for (int64_t i = 0; i < set->count; i++)
            *next++ = (LabelledParticle){set->label[i], set->x1[i], set->x2[i], set->gamma[i]};
    qsort(entries, (size_t)count, sizeof *entries, by_label);
    return entries;
}

// Each rank takes an equal span of labels. Returns the `count` entries that arrive here.
static LabelledParticle *deal(Team *team, const LabelledParticle *entries, int64_t *count,
                              int64_t *sent) {
    uint64_t highest = *count > 0 ? entries[*count - 1].label : 0;
    team_reduce(team, &highest, 1, MPI_UINT64_T, MPI_MAX);
    for (int64_t i = 0; i < *count; i++)
        sent[entries[i].label / (highest / (uint64_t)team->size + 1)]++;
    int64_t *received = sent + team->size;
    team_announce(team, sent, received);
    *count = 0;
    for (int rank = 0; rank < team->size; rank++)
        *count += received[rank];
    LabelledParticle *dealt = allocate(&team->error, *count, sizeof *dealt);
    if (team_agree(team) == OK) team_exchange(team, entries, sent, dealt, received, sizeof *dealt);
    return dealt;
}

Status sort_by_label(Team *team, const State *state, Particles *sorted) {
    int64_t count = state->sets[CARRIED].count + state->sets[SHEET].count;
    int64_t *tallies = allocate(&team->error, 2 * (int64_t)team->size, sizeof *tallies);
    LabelledParticle *own = sorted_entries(state, count, &team->error);
    LabelledParticle *dealt =
        team_agree(team) == OK && own ? deal(team, own, &count, tallies) : NULL;
    free(own);
    free(tallies);
    if (dealt && team->error.status == OK && particles_resize(sorted, count, &team->error) == OK) {
        qsort(dealt, (size_t)count, sizeof *dealt, by_label);
        for (int64_t i = 0; i < count; i++)
            particles_set(sorted, i, dealt[i].x1, dealt[i].x2, dealt[i].gamma);
    }
    free(dealt);
    return team_agree(team);
}
