#include "grid/slabs.h"

#include <string.h>

// Nodes with `values` at each. A slab's columns go round.
typedef struct {
    Window window;
    double *values;
    bool wraps;
} Nodes;

static Nodes array_of(const Slabs *slabs, int array) {
    return (Nodes){slabs->routes.arrays[array], slabs->nodes[array], array == SLAB};
}

// The node at a place, and how many of the next `*run` follow it in memory.
static int64_t node_at(Nodes nodes, int64_t column, int64_t row, int64_t *run) {
    const Range columns = nodes.window.columns;
    column = nodes.wraps ? cyclic(column, columns.count) : column - columns.first;
    *run = min(*run, columns.count - column);
    return (row - nodes.window.rows.first) * columns.count + column;
}

// A way along the routes. Sources go outward, and are added up. Pairs come back, and are copied.
typedef struct {
    unsigned use;
    int values;
} Way;

static const Way OUT = {FOR_SOURCES, 1}, BACK = {FOR_TARGETS, 2};

static void transfer(Nodes to, Nodes from, Window part, int values, bool adds) {
    for (int64_t j = part.rows.first; j < part.rows.first + part.rows.count; j++)
        for (int64_t done = 0, run; done < part.columns.count; done += run) {
            run = part.columns.count - done;
            double *target = to.values + values * node_at(to, part.columns.first + done, j, &run);
            const double *source =
                from.values + values * node_at(from, part.columns.first + done, j, &run);
            for (int64_t i = 0; adds && i < values * run; i++)
                target[i] += source[i];
            if (!adds) memcpy(target, source, (size_t)(values * run) * sizeof *target);
        }
}

static bool is_mailed(const Team *team, const Link *link, Way way) {
    return link->uses & way.use && link->rank != team->rank;
}

// On the way to the pools, a rank's small windows are packed into one parcel. On the way to the
// slabs each link has its own, which at the inner end is whole rows, and needs no packing.
static void lay_out(Team *team, Slabs *slabs, int hop, Way way) {
    const Links *outward = &slabs->routes.outward[hop], *inward = &slabs->routes.inward[hop];
    const int64_t node = way.values * (int64_t)sizeof(double);
    mailbox_clear(&slabs->outward);
    mailbox_clear(&slabs->inward);
    for (const Link *link = outward->link; link < outward->link + outward->count; link++) {
        if (!is_mailed(team, link, way)) continue;
        const Window whole = slabs->routes.arrays[link->inner];
        const int64_t start =
            (char *)slabs->nodes[link->inner] - (char *)slabs->storage.data +
            node * (link->part.rows.first - whole.rows.first) * whole.columns.count;
        if (hop == TO_POOLS)
            mailbox_add(&slabs->outward, link->rank, window_size(link->part), (size_t)node,
                        &team->error);
        else
            mailbox_list(&slabs->outward, slabs->storage.data,
                         (Parcel){link->rank, start, node * window_size(link->part)}, &team->error);
    }
    for (const Link *link = inward->link; link < inward->link + inward->count; link++) {
        if (hop == TO_SLABS) mailbox_seal(&slabs->inward);
        if (is_mailed(team, link, way))
            mailbox_add(&slabs->inward, link->rank, window_size(link->part), (size_t)node,
                        &team->error);
    }
}

// Packs or unpacks this rank's end of some links, which is their inner end or their outer.
static void move_mail(const Team *team, const Slabs *slabs, const Links *links, Way way,
                      const Mailbox *box, bool is_inner) {
    const bool packs = is_inner == (way.use == FOR_SOURCES);
    double *data = (double *)box->data;
    for (const Link *link = links->link; link < links->link + links->count; link++) {
        if (!is_mailed(team, link, way)) continue;
        const Nodes own = array_of(slabs, is_inner ? link->inner : link->outer),
                    mailed = {link->part, data, false};
        transfer(packs ? mailed : own, packs ? own : mailed, link->part, way.values,
                 !packs && way.use == FOR_SOURCES);
        data += way.values * window_size(link->part);
    }
}

// A rank's links to itself are followed while its messages are under way.
static void take_hop(Team *team, Slabs *slabs, int hop, Way way) {
    const Links *outward = &slabs->routes.outward[hop], *inward = &slabs->routes.inward[hop];
    const bool goes_out = way.use == FOR_SOURCES;
    Mailbox *out = goes_out ? &slabs->outward : &slabs->inward,
            *in = goes_out ? &slabs->inward : &slabs->outward;
    lay_out(team, slabs, hop, way);
    if (hop == TO_POOLS || !goes_out)
        move_mail(team, slabs, goes_out ? outward : inward, way, out, goes_out);
    mail_start(team, out, in);
    for (const Link *link = outward->link; link < outward->link + outward->count; link++) {
        const Nodes inner = array_of(slabs, link->inner), outer = array_of(slabs, link->outer);
        if (link->uses & way.use && link->rank == team->rank)
            transfer(goes_out ? outer : inner, goes_out ? inner : outer, link->part, way.values,
                     goes_out);
    }
    mail_finish(team, out, in);
    if (hop == TO_POOLS || goes_out)
        move_mail(team, slabs, goes_out ? inward : outward, way, in, !goes_out);
}

// In a large team, the few wide windows are on other ranks from step to step.
static void warm(Team *team, Slabs *slabs, const Grid *grid) {
    const double bytes = 2. * (double)(grid->n1 * grid->n2) * sizeof(double);
    if (team->size <= 2) return;
    buffer_warm(&team->error, &slabs->storage, bytes);
    mailbox_warm(&slabs->outward, bytes / 32, &team->error);
    mailbox_warm(&slabs->inward, bytes / 4, &team->error);
}

static void make_room(Team *team, Slabs *slabs, const WindowNotice *mine, int count) {
    const Window *arrays = slabs->routes.arrays;
    int64_t sizes[SLAB], total = 0;
    for (int a = 0; a < SLAB; total += sizes[a++])
        sizes[a] = window_size(arrays[a]) * (a < count && mine[a].uses == FOR_SOURCES ? 1 : 2);
    double *nodes = buffer_reserve(&team->error, &slabs->storage, total, sizeof *nodes);
    for (int a = 0; nodes && a < SLAB; nodes += sizes[a++]) {
        slabs->nodes[a] = nodes;
        if (a >= count || mine[a].uses & FOR_SOURCES)
            memset(nodes, 0, (size_t)window_size(arrays[a]) * sizeof *nodes);
    }
    for (int i = 0; nodes && i < 2 * HOP_COUNT; i++)
        lay_out(team, slabs, i / 2, i % 2 ? BACK : OUT);
}

Status slabs_announce(Team *team, Slabs *slabs, const Grid *grid, const WindowNotice *mine,
                      int count) {
    if (!slabs->notices.data) {
        buffer_reserve(&team->error, &slabs->notices, (int64_t)MOST_BATCHES * team->size,
                       sizeof *mine);
        if (team_agree(team) != OK) buffer_release(&slabs->notices);
    }
    if (!slabs->notices.data) return team->error.status;
    team_gather_each(team, mine, slabs->notices.data, (size_t)count * sizeof *mine);
    warm(team, slabs, grid);
    if (routes_find(team, grid, slabs->notices.data, count, &slabs->routes, &team->error) == OK)
        make_room(team, slabs, mine, count);
    return team_agree(team);
}

void slabs_add(Team *team, Slabs *slabs, double *slab) {
    slabs->nodes[SLAB] = slab;
    memset(slab, 0, (size_t)window_size(slabs->routes.arrays[SLAB]) * sizeof *slab);
    take_hop(team, slabs, TO_POOLS, OUT);
    take_hop(team, slabs, TO_SLABS, OUT);
}

void slabs_fetch_pairs(Team *team, Slabs *slabs, double *slab) {
    slabs->nodes[SLAB] = slab;
    take_hop(team, slabs, TO_SLABS, BACK);
    take_hop(team, slabs, TO_POOLS, BACK);
}

void slabs_release(Slabs *slabs) {
    routes_release(&slabs->routes);
    buffer_release(&slabs->notices);
    buffer_release(&slabs->storage);
    mailbox_release(&slabs->outward);
    mailbox_release(&slabs->inward);
}
