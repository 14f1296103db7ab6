#include "grid/slab_plan.h"

#include "base/cost_model.h"

enum { MIN_TO_POOL = 16, SMALL_WINDOW = 2048 };

Subcomm slab_owners(const Comm *comm, const Grid *grid) {
    const double best =
        sqrt((double)(grid->n1 * grid->n2) / LOAD_FFT_NODES_PER_MESSAGE + comm->size);
    return (Subcomm){comm->size, (int)min(ldexp(1, ilogb(best) + 1), comm->size)};
}

WindowDescriptor window_descriptor(Window window, unsigned uses) {
    if (window_size(window) == 0 || uses == 0) return (WindowDescriptor){0};
    return (WindowDescriptor){(int32_t)window.columns.first, (int32_t)window.columns.count,
                              (int32_t)window.rows.first, (uint32_t)window.rows.count, uses};
}

static Window window_of(WindowDescriptor notice) {
    return (Window){{notice.first_column, notice.columns}, {notice.first_row, notice.rows}};
}

typedef struct {
    const Comm *comm;
    const Grid *grid;
    const WindowDescriptor *notices;
    int each, group; // windows of a rank, and ranks of a group
    Routes *routes;
    Error *error;
} Router;

static WindowDescriptor notice_of(const Router *router, int rank, int which) {
    return router->notices[rank * router->each + which];
}

static bool is_pooled(const Router *router, WindowDescriptor notice) {
    return router->group > 1 && notice.uses && window_size(window_of(notice)) <= SMALL_WINDOW;
}

static Range range_join(Range a, Range b) {
    const int64_t first = min(a.first, b.first);
    return (Range){first, max(a.first + a.count, b.first + b.count) - first};
}

static WindowDescriptor pool_of(const Router *router, int leader, int which) {
    Window pool = {{0, 0}, {0, 0}};
    unsigned uses = 0;
    for (int rank = leader; rank < min(leader + router->group, router->comm->size); rank++) {
        const WindowDescriptor notice = notice_of(router, rank, which);
        if (!is_pooled(router, notice)) continue;
        const Window window = window_of(notice);
        pool = uses ? (Window){range_join(pool.columns, window.columns),
                               range_join(pool.rows, window.rows)}
                    : window;
        uses |= notice.uses;
    }
    return window_descriptor(pool, uses);
}

static void add_link(const Router *router, Links *links, Link link) {
    if (window_size(link.part) == 0) return;
    Link *room = buffer_reserve(router->error, &links->storage, links->count + 1, sizeof *room);
    if (room) (links->link = room)[links->count++] = link;
}

static void link_to_pools(const Router *router, int rank, int other, Links *links) {
    for (int w = 0; w < router->each; w++) {
        const WindowDescriptor notice = notice_of(router, rank, w);
        if (is_pooled(router, notice))
            add_link(router, links,
                     (Link){other, w, FIRST_POOL + w, notice.uses, window_of(notice)});
    }
}

// What a rank sends to the slabs.
typedef struct {
    int count;
    int arrays[2 * MAX_BATCHES];
    WindowDescriptor notices[2 * MAX_BATCHES];
} Offer;

static void find_offer(const Router *router, int rank, Offer *offer) {
    offer->count = 0;
    for (int w = 0; w < router->each; w++) {
        const WindowDescriptor own = notice_of(router, rank, w);
        if (own.uses && !is_pooled(router, own))
            offer->arrays[offer->count] = w, offer->notices[offer->count++] = own;
        if (rank % router->group != 0) continue;
        offer->arrays[offer->count] = FIRST_POOL + w;
        offer->notices[offer->count++] = pool_of(router, rank, w);
    }
}

static void link_to_slab(const Router *router, const Offer *offer, Range rows, int other,
                         Links *links) {
    for (int i = 0; i < offer->count; i++) {
        const Window window = window_of(offer->notices[i]);
        add_link(router, links,
                 (Link){other, offer->arrays[i], SLAB, offer->notices[i].uses,
                        (Window){window.columns, range_intersect(window.rows, rows)}});
    }
}

static void route_outward(const Router *router) {
    const int own = router->comm->rank;
    const Subcomm subcomm = slab_owners(router->comm, router->grid);
    Routes *routes = router->routes;
    Offer offer;
    link_to_pools(router, own, own - own % router->group, &routes->outward[TO_POOLS]);
    find_offer(router, own, &offer);
    for (int member = 0; offer.count > 0 && member < subcomm.members; member++)
        link_to_slab(router, &offer, block_range(router->grid->n2, member, subcomm.members),
                     subcomm_parent_rank(subcomm, member), &routes->outward[TO_SLABS]);
    for (int w = 0; w < router->each; w++)
        routes->arrays[w] = window_of(notice_of(router, own, w));
    for (int i = 0; i < offer.count; i++)
        routes->arrays[offer.arrays[i]] = window_of(offer.notices[i]);
}

static void route_inward(const Router *router) {
    const int own = router->comm->rank, ranks = router->comm->size;
    Routes *routes = router->routes;
    const Range rows = routes->arrays[SLAB].rows;
    for (int rank = own + 1; own % router->group == 0 && rank < min(own + router->group, ranks);
         rank++)
        link_to_pools(router, rank, rank, &routes->inward[TO_POOLS]);
    for (int rank = 0; rows.count > 0 && rank < ranks; rank++) {
        Offer offer;
        if (rank == own) continue;
        find_offer(router, rank, &offer);
        link_to_slab(router, &offer, rows, rank, &routes->inward[TO_SLABS]);
    }
}

Status routes_find(const Comm *comm, const Grid *grid, const WindowDescriptor *notices, int each,
                   Routes *routes, Error *error) {
    const int group = comm->size >= MIN_TO_POOL ? (int)sqrt(comm->size) : 1;
    const Router router = {comm, grid, notices, each, group, routes, error};
    for (int hop = 0; hop < HOP_COUNT; hop++)
        routes->outward[hop].count = routes->inward[hop].count = 0;
    for (int a = 0; a < SLAB; a++)
        routes->arrays[a] = (Window){{0, 0}, {0, 0}};
    routes->arrays[SLAB] = slab_window(comm, grid);
    route_outward(&router);
    route_inward(&router);
    return error->status;
}

void routes_release(Routes *routes) {
    for (int hop = 0; hop < HOP_COUNT; hop++) {
        buffer_release(&routes->outward[hop].storage);
        buffer_release(&routes->inward[hop].storage);
    }
}
