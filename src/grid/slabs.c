#include "grid/slabs.h"

#include <string.h>

RankSubset slab_owners(const Team *team, const Grid *grid) {
    const double members = ceil(sqrt((double)(grid->n1 * grid->n2) / 200 + team->size));
    return (RankSubset){team->size, (int)min(members, team->size)};
}

Status slabs_announce(Team *team, Slabs *slabs, const Window *mine, int count) {
    Window *windows =
        buffer_reserve(&team->error, &slabs->windows, (int64_t)count * team->size, sizeof *mine);
    buffer_reserve(&team->error, &slabs->counts, 2 * (int64_t)team->size, sizeof(int64_t));
    TRY(team_agree(team));
    slabs->windows_each = count;
    team_gather_each(team, mine, windows, (size_t)count * sizeof *mine);
    return OK;
}

// Where the windows of one number meet the slabs.
typedef struct {
    const Team *team;
    const Slabs *slabs;
    const Grid *grid;
    int which;
    int64_t *of_window; // how many nodes of this rank's window lie in each slab,
    int64_t *of_slab;   // and of each window in this rank's slab
    double *packed;     // room for the latter
    bool exist;         // on any rank
} Overlaps;

static Window window_in_slab(const Overlaps *overlaps, int window_rank, int slab_rank) {
    const Slabs *slabs = overlaps->slabs;
    const Window window =
        ((const Window *)slabs->windows.data)[window_rank * slabs->windows_each + overlaps->which];
    const Range rows =
        subset_share(slab_owners(overlaps->team, overlaps->grid), overlaps->grid->n2, slab_rank);
    return (Window){window.columns, range_meet(window.rows, rows)};
}

static Overlaps find_overlaps(Team *team, Slabs *slabs, const Grid *grid, int which,
                              size_t node_size) {
    int64_t *counts = slabs->counts.data, total = 0;
    Overlaps overlaps = {team, slabs, grid, which, counts, counts + team->size, NULL, false};
    for (int rank = 0; rank < team->size; rank++) {
        overlaps.of_window[rank] = window_size(window_in_slab(&overlaps, team->rank, rank));
        overlaps.of_slab[rank] = window_size(window_in_slab(&overlaps, rank, team->rank));
        overlaps.exist |= window_in_slab(&overlaps, rank, rank).columns.count > 0;
        total += overlaps.of_slab[rank];
    }
    overlaps.packed = buffer_reserve(&team->error, &slabs->packed, total, node_size);
    return overlaps;
}

// Visits the overlaps of this rank's slab in the order that they are packed, in runs of nodes.
typedef void Visit(double *slab, double *packed, int64_t nodes);

static void visit_overlaps(const Overlaps *overlaps, int values, double *slab, Visit *visit) {
    const Team *team = overlaps->team;
    const Grid *grid = overlaps->grid;
    const int64_t first_row = subset_share(slab_owners(team, grid), grid->n2, team->rank).first;
    double *packed = overlaps->packed;
    for (int rank = 0; rank < team->size; rank++) {
        const Window part = window_in_slab(overlaps, rank, team->rank);
        for (int64_t j = part.rows.first; j < part.rows.first + part.rows.count; j++)
            for (int64_t done = 0, run; done < part.columns.count; done += run) {
                const int64_t column = cyclic(part.columns.first + done, grid->n1);
                run = min(part.columns.count - done, grid->n1 - column);
                visit(slab + values * ((j - first_row) * grid->n1 + column), packed, run);
                packed += values * run;
            }
    }
}

static void add_to_slab(double *slab, double *packed, int64_t nodes) {
    for (int64_t i = 0; i < nodes; i++)
        slab[i] += packed[i];
}

static void pack_pairs(double *slab, double *packed, int64_t nodes) {
    memcpy(packed, slab, 2 * (size_t)nodes * sizeof *slab);
}

Status slabs_add(Team *team, Slabs *slabs, const Grid *grid, int which, const double *window,
                 double *slab) {
    const Overlaps overlaps = find_overlaps(team, slabs, grid, which, sizeof(double));
    if (!overlaps.exist) return OK;
    TRY(team_exchange(team, window, overlaps.of_window, overlaps.packed, overlaps.of_slab,
                      sizeof(double)));
    visit_overlaps(&overlaps, 1, slab, add_to_slab);
    return OK;
}

Status slabs_fetch_pairs(Team *team, Slabs *slabs, const Grid *grid, int which, const double *slab,
                         double *window) {
    const Overlaps overlaps = find_overlaps(team, slabs, grid, which, 2 * sizeof(double));
    if (!overlaps.exist) return OK;
    if (overlaps.packed) visit_overlaps(&overlaps, 2, (double *)slab, pack_pairs);
    return team_exchange(team, overlaps.packed, overlaps.of_slab, window, overlaps.of_window,
                         2 * sizeof(double));
}

void slabs_release(Slabs *slabs) {
    buffer_release(&slabs->windows);
    buffer_release(&slabs->counts);
    buffer_release(&slabs->packed);
}
