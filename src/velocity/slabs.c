#include "velocity/slabs.h"

#include <string.h>

// The part of a window that lies in some rows.
static Window within_rows(Window window, Range rows) {
    return (Window){window.columns, range_meet(window.rows, rows)};
}

Status slabs_announce(Team *team, Slabs *slabs, Window mine) {
    Window *windows = buffer_reserve(&team->error, &slabs->windows, team->size, sizeof mine);
    buffer_reserve(&team->error, &slabs->counts, 2 * (int64_t)team->size, sizeof(int64_t));
    TRY(team_agree(team));
    team_gather_each(team, &mine, windows, sizeof mine);
    return OK;
}

// How many nodes of this rank's window lie in each slab, and of each window in this rank's slab.
typedef struct {
    int64_t *of_window, *of_slab;
    double *packed; // room for the latter
} Overlaps;

static Status find_overlaps(Team *team, Slabs *slabs, const Grid *grid, size_t node_size,
                            Overlaps *overlaps) {
    const Window *windows = slabs->windows.data;
    overlaps->of_window = slabs->counts.data;
    overlaps->of_slab = overlaps->of_window + team->size;
    int64_t total = 0;
    for (int rank = 0; rank < team->size; rank++) {
        const Range theirs = even_share(grid->n2, rank, team->size);
        overlaps->of_window[rank] = window_size(within_rows(windows[team->rank], theirs));
        overlaps->of_slab[rank] =
            window_size(within_rows(windows[rank], team_share(team, grid->n2)));
        total += overlaps->of_slab[rank];
    }
    overlaps->packed = buffer_reserve(&team->error, &slabs->packed, total, node_size);
    return team_agree(team);
}

// Visits the overlaps of this rank's slab in the order that they are packed, in runs of nodes.
typedef void Visit(double *slab, double *packed, int64_t nodes);

static void visit_overlaps(const Team *team, const Slabs *slabs, const Grid *grid, int values,
                           double *slab, Visit *visit) {
    const Range rows = team_share(team, grid->n2);
    double *packed = slabs->packed.data;
    for (int rank = 0; rank < team->size; rank++) {
        const Window part = within_rows(((const Window *)slabs->windows.data)[rank], rows);
        for (int64_t j = part.rows.first; j < part.rows.first + part.rows.count; j++)
            for (int64_t done = 0, run; done < part.columns.count; done += run) {
                const int64_t column = cyclic(part.columns.first + done, grid->n1);
                run = fewer(part.columns.count - done, grid->n1 - column);
                visit(slab + values * ((j - rows.first) * grid->n1 + column), packed, run);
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

Status slabs_reduce(Team *team, Slabs *slabs, const Grid *grid, const double *window,
                    double *slab) {
    Overlaps overlaps;
    TRY(find_overlaps(team, slabs, grid, sizeof(double), &overlaps));
    TRY(team_exchange(team, window, overlaps.of_window, overlaps.packed, overlaps.of_slab,
                      sizeof(double)));
    memset(slab, 0, (size_t)(team_share(team, grid->n2).count * grid->n1) * sizeof *slab);
    visit_overlaps(team, slabs, grid, 1, slab, add_to_slab);
    return OK;
}

Status slabs_fetch_pairs(Team *team, Slabs *slabs, const Grid *grid, const double *slab,
                         double *window) {
    Overlaps overlaps;
    TRY(find_overlaps(team, slabs, grid, 2 * sizeof(double), &overlaps));
    visit_overlaps(team, slabs, grid, 2, (double *)slab, pack_pairs);
    return team_exchange(team, overlaps.packed, overlaps.of_slab, window, overlaps.of_window,
                         2 * sizeof(double));
}

void slabs_release(Slabs *slabs) {
    buffer_release(&slabs->windows);
    buffer_release(&slabs->counts);
    buffer_release(&slabs->packed);
}
