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

static bool is_sent(const Comm *comm, const Link *link, Way way) {
    return link->uses & way.use && link->rank != comm->rank;
}

// On the way to the pools, a rank's small windows are packed into one parcel. On the way to the
// slabs each link has its own, which at the inner end is whole rows, and needs no packing.
static void lay_out(Comm *comm, Slabs *slabs, int hop, Way way) {
    const Links *outward = &slabs->routes.outward[hop], *inward = &slabs->routes.inward[hop];
    const int64_t node = way.values * (int64_t)sizeof(double);
    exchange_buffer_clear(&slabs->outward);
    exchange_buffer_clear(&slabs->inward);
    for (const Link *link = outward->link; link < outward->link + outward->count; link++) {
        if (!is_sent(comm, link, way)) continue;
        const Window whole = slabs->routes.arrays[link->inner];
        const int64_t start =
            (char *)slabs->nodes[link->inner] - (char *)slabs->storage.data +
            node * (link->part.rows.first - whole.rows.first) * whole.columns.count;
        if (hop == TO_POOLS)
            exchange_buffer_add(&slabs->outward, link->rank, window_size(link->part), (size_t)node,
                                &comm->error);
        else
            exchange_buffer_add_external(
                &slabs->outward, slabs->storage.data,
                (Message){link->rank, start, node * window_size(link->part)}, &comm->error);
    }
    for (const Link *link = inward->link; link < inward->link + inward->count; link++) {
        if (hop == TO_SLABS) exchange_buffer_seal(&slabs->inward);
        if (is_sent(comm, link, way))
            exchange_buffer_add(&slabs->inward, link->rank, window_size(link->part), (size_t)node,
                                &comm->error);
    }
}

// Packs or unpacks this rank's end of some links, which is their inner end or their outer.
static void move_mail(const Comm *comm, const Slabs *slabs, const Links *links, Way way,
                      const ExchangeBuffer *box, bool is_inner) {
    const bool packs = is_inner == (way.use == FOR_SOURCES);
    double *data = (double *)box->data;
    for (const Link *link = links->link; link < links->link + links->count; link++) {
        if (!is_sent(comm, link, way)) continue;
        const Nodes own = array_of(slabs, is_inner ? link->inner : link->outer),
                    packed = {link->part, data, false};
        transfer(packs ? packed : own, packs ? own : packed, link->part, way.values,
                 !packs && way.use == FOR_SOURCES);
        data += way.values * window_size(link->part);
    }
}

// A rank's links to itself are followed while its messages are under way.
static void take_hop(Comm *comm, Slabs *slabs, int hop, Way way) {
    const Links *outward = &slabs->routes.outward[hop], *inward = &slabs->routes.inward[hop];
    const bool goes_out = way.use == FOR_SOURCES;
    ExchangeBuffer *out = goes_out ? &slabs->outward : &slabs->inward,
                   *in = goes_out ? &slabs->inward : &slabs->outward;
    lay_out(comm, slabs, hop, way);
    if (hop == TO_POOLS || !goes_out)
        move_mail(comm, slabs, goes_out ? outward : inward, way, out, goes_out);
    exchange_begin(comm, out, in);
    for (const Link *link = outward->link; link < outward->link + outward->count; link++) {
        const Nodes inner = array_of(slabs, link->inner), outer = array_of(slabs, link->outer);
        if (link->uses & way.use && link->rank == comm->rank)
            transfer(goes_out ? outer : inner, goes_out ? inner : outer, link->part, way.values,
                     goes_out);
    }
    exchange_end(comm, out, in);
    if (hop == TO_POOLS || goes_out)
        move_mail(comm, slabs, goes_out ? inward : outward, way, in, !goes_out);
}

// In a large team, the few wide windows are on other ranks from step to step.
static void warm(Comm *comm, Slabs *slabs, const Grid *grid) {
    const double bytes = 2. * (double)(grid->n1 * grid->n2) * sizeof(double);
    if (comm->size <= 2) return;
    buffer_prefault(&comm->error, &slabs->storage, bytes);
    exchange_buffer_prefault(&slabs->outward, bytes / 32, &comm->error);
    exchange_buffer_prefault(&slabs->inward, bytes / 4, &comm->error);
}

static void make_room(Comm *comm, Slabs *slabs, const WindowDescriptor *mine, int count) {
    const Window *arrays = slabs->routes.arrays;
    int64_t sizes[SLAB], total = 0;
    for (int a = 0; a < SLAB; total += sizes[a++])
        sizes[a] = window_size(arrays[a]) * (a < count && mine[a].uses == FOR_SOURCES ? 1 : 2);
    double *nodes = buffer_reserve(&comm->error, &slabs->storage, total, sizeof *nodes);
    for (int a = 0; nodes && a < SLAB; nodes += sizes[a++]) {
        slabs->nodes[a] = nodes;
        if (a >= count || mine[a].uses & FOR_SOURCES)
            memset(nodes, 0, (size_t)window_size(arrays[a]) * sizeof *nodes);
    }
    for (int i = 0; nodes && i < 2 * HOP_COUNT; i++)
        lay_out(comm, slabs, i / 2, i % 2 ? BACK : OUT);
}

Status slabs_set_windows(Comm *comm, Slabs *slabs, const Grid *grid, const WindowDescriptor *mine,
                         int count) {
    if (!slabs->notices.data) {
        buffer_reserve(&comm->error, &slabs->notices, (int64_t)MAX_BATCHES * comm->size,
                       sizeof *mine);
        if (comm_check_error(comm) != OK) buffer_release(&slabs->notices);
    }
    if (!slabs->notices.data) return comm->error.status;
    comm_allgather(comm, mine, slabs->notices.data, (size_t)count * sizeof *mine);
    warm(comm, slabs, grid);
    if (routes_find(comm, grid, slabs->notices.data, count, &slabs->routes, &comm->error) == OK)
        make_room(comm, slabs, mine, count);
    return comm_check_error(comm);
}

void slabs_add(Comm *comm, Slabs *slabs, double *slab) {
    slabs->nodes[SLAB] = slab;
    memset(slab, 0, (size_t)window_size(slabs->routes.arrays[SLAB]) * sizeof *slab);
    take_hop(comm, slabs, TO_POOLS, OUT);
    take_hop(comm, slabs, TO_SLABS, OUT);
}

void slabs_fetch_pairs(Comm *comm, Slabs *slabs, double *slab) {
    slabs->nodes[SLAB] = slab;
    take_hop(comm, slabs, TO_SLABS, BACK);
    take_hop(comm, slabs, TO_POOLS, BACK);
}

void slabs_release(Slabs *slabs) {
    routes_release(&slabs->routes);
    buffer_release(&slabs->notices);
    buffer_release(&slabs->storage);
    exchange_buffer_release(&slabs->outward);
    exchange_buffer_release(&slabs->inward);
}
