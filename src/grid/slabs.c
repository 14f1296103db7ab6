#include "grid/slabs.h"

#include <string.h>

// The values on a window's nodes. A slab's columns are periodic.
typedef struct {
    Window window;
    double *values;
    bool wraps;
} NodeArray;

static NodeArray array_of(const Slabs *slabs, int array) {
    return (NodeArray){slabs->plan.arrays[array], slabs->nodes[array], array == SLAB};
}

// Returns the index of a node, and limits `*length` to the nodes that are contiguous from there.
static int64_t node_at(NodeArray nodes, int64_t column, int64_t row, int64_t *length) {
    const Range columns = nodes.window.columns;
    column = nodes.wraps ? cyclic(column, columns.count) : column - columns.first;
    *length = min(*length, columns.count - column);
    return (row - nodes.window.rows.first) * columns.count + column;
}

// A direction through the plan. The reduction adds one value per node towards the slabs, and the
// scatter copies two values per node back.
typedef struct {
    unsigned use;
    int values;
} Direction;

static const Direction REDUCE = {FOR_SOURCES, 1}, SCATTER = {FOR_TARGETS, 2};

static void copy_or_add(NodeArray to, NodeArray from, Window part, int values, bool adds) {
    for (int64_t j = part.rows.first; j < part.rows.first + part.rows.count; j++)
        for (int64_t done = 0, length; done < part.columns.count; done += length) {
            length = part.columns.count - done;
            double *target =
                to.values + values * node_at(to, part.columns.first + done, j, &length);
            const double *source =
                from.values + values * node_at(from, part.columns.first + done, j, &length);
            for (int64_t i = 0; adds && i < values * length; i++)
                target[i] += source[i];
            if (!adds) memcpy(target, source, (size_t)(values * length) * sizeof *target);
        }
}

static bool is_sent(const Comm *comm, const Transfer *transfer, Direction direction) {
    return transfer->uses & direction.use && transfer->rank != comm->rank;
}

// A rank's small windows are packed into one message to its leader. A transfer to a slab has its
// own message, which at the window's end consists of whole rows and needs no packing.
static void plan_messages(Comm *comm, Slabs *slabs, int stage, Direction direction) {
    const TransferList *sends = &slabs->plan.sends[stage], *receives = &slabs->plan.receives[stage];
    const int64_t node_bytes = direction.values * (int64_t)sizeof(double);
    exchange_buffer_clear(&slabs->window_side);
    exchange_buffer_clear(&slabs->slab_side);
    for (const Transfer *transfer = sends->transfer; transfer < sends->transfer + sends->count;
         transfer++) {
        if (!is_sent(comm, transfer, direction)) continue;
        const Window array = slabs->plan.arrays[transfer->from];
        const int64_t start =
            (char *)slabs->nodes[transfer->from] - (char *)slabs->storage.data +
            node_bytes * (transfer->part.rows.first - array.rows.first) * array.columns.count;
        if (stage == TO_LEADERS)
            exchange_buffer_add(&slabs->window_side, transfer->rank, window_size(transfer->part),
                                (size_t)node_bytes, &comm->error);
        else
            exchange_buffer_add_external(
                &slabs->window_side, slabs->storage.data,
                (Message){transfer->rank, start, node_bytes * window_size(transfer->part)},
                &comm->error);
    }
    for (const Transfer *transfer = receives->transfer;
         transfer < receives->transfer + receives->count; transfer++) {
        if (stage == TO_SLABS) exchange_buffer_seal(&slabs->slab_side);
        if (is_sent(comm, transfer, direction))
            exchange_buffer_add(&slabs->slab_side, transfer->rank, window_size(transfer->part),
                                (size_t)node_bytes, &comm->error);
    }
}

// Packs or unpacks this rank's end of a list of transfers, which is the windows' end or the slabs'.
static void pack_or_unpack(const Comm *comm, const Slabs *slabs, const TransferList *list,
                           Direction direction, const ExchangeBuffer *buffer, bool is_window_side) {
    const bool packs = is_window_side == (direction.use == FOR_SOURCES);
    double *data = (double *)buffer->data;
    for (const Transfer *transfer = list->transfer; transfer < list->transfer + list->count;
         transfer++) {
        if (!is_sent(comm, transfer, direction)) continue;
        const NodeArray local = array_of(slabs, is_window_side ? transfer->from : transfer->to),
                        packed = {transfer->part, data, false};
        copy_or_add(packs ? packed : local, packs ? local : packed, transfer->part,
                    direction.values, !packs && direction.use == FOR_SOURCES);
        data += direction.values * window_size(transfer->part);
    }
}

// A rank's transfers to itself overlap with its messages.
static void run_stage(Comm *comm, Slabs *slabs, int stage, Direction direction) {
    const TransferList *sends = &slabs->plan.sends[stage], *receives = &slabs->plan.receives[stage];
    const bool is_reduction = direction.use == FOR_SOURCES;
    ExchangeBuffer *out = is_reduction ? &slabs->window_side : &slabs->slab_side,
                   *in = is_reduction ? &slabs->slab_side : &slabs->window_side;
    plan_messages(comm, slabs, stage, direction);
    if (stage == TO_LEADERS || !is_reduction)
        pack_or_unpack(comm, slabs, is_reduction ? sends : receives, direction, out, is_reduction);
    exchange_begin(comm, out, in);
    for (const Transfer *transfer = sends->transfer; transfer < sends->transfer + sends->count;
         transfer++) {
        const NodeArray from = array_of(slabs, transfer->from), to = array_of(slabs, transfer->to);
        if (transfer->uses & direction.use && transfer->rank == comm->rank)
            copy_or_add(is_reduction ? to : from, is_reduction ? from : to, transfer->part,
                        direction.values, is_reduction);
    }
    exchange_end(comm, out, in);
    if (stage == TO_LEADERS || is_reduction)
        pack_or_unpack(comm, slabs, is_reduction ? receives : sends, direction, in, !is_reduction);
}

// On many ranks, the few wide windows move between ranks from step to step. Touching the memory in
// advance keeps one rank's page faults from delaying the rest.
static void prefault_buffers(Comm *comm, Slabs *slabs, const Grid *grid) {
    const double bytes = 2. * (double)(grid->n1 * grid->n2) * sizeof(double);
    if (comm->size <= 2) return;
    buffer_prefault(&comm->error, &slabs->storage, bytes);
    exchange_buffer_prefault(&slabs->window_side, bytes / 32, &comm->error);
    exchange_buffer_prefault(&slabs->slab_side, bytes / 4, &comm->error);
}

static void allocate_nodes(Comm *comm, Slabs *slabs, const WindowDescriptor *windows, int count) {
    const Window *arrays = slabs->plan.arrays;
    int64_t sizes[SLAB], total = 0;
    for (int a = 0; a < SLAB; total += sizes[a++])
        sizes[a] = window_size(arrays[a]) * (a < count && windows[a].uses == FOR_SOURCES ? 1 : 2);
    double *nodes = buffer_reserve(&comm->error, &slabs->storage, total, sizeof *nodes);
    for (int a = 0; nodes && a < SLAB; nodes += sizes[a++]) {
        slabs->nodes[a] = nodes;
        if (a >= count || windows[a].uses & FOR_SOURCES)
            memset(nodes, 0, (size_t)window_size(arrays[a]) * sizeof *nodes);
    }
    for (int i = 0; nodes && i < 2 * STAGE_COUNT; i++)
        plan_messages(comm, slabs, i / 2, i % 2 ? SCATTER : REDUCE);
}

Status slabs_set_windows(Comm *comm, Slabs *slabs, const Grid *grid,
                         const WindowDescriptor *windows, int count) {
    if (!slabs->descriptors.data) {
        buffer_reserve(&comm->error, &slabs->descriptors, (int64_t)MAX_BATCHES * comm->size,
                       sizeof *windows);
        if (comm_check_error(comm) != OK) buffer_release(&slabs->descriptors);
    }
    if (!slabs->descriptors.data) return comm->error.status;
    comm_allgather(comm, windows, slabs->descriptors.data, (size_t)count * sizeof *windows);
    prefault_buffers(comm, slabs, grid);
    if (slab_plan_build(comm, grid, slabs->descriptors.data, count, &slabs->plan, &comm->error) ==
        OK)
        allocate_nodes(comm, slabs, windows, count);
    return comm_check_error(comm);
}

void slabs_add(Comm *comm, Slabs *slabs, double *slab) {
    slabs->nodes[SLAB] = slab;
    memset(slab, 0, (size_t)window_size(slabs->plan.arrays[SLAB]) * sizeof *slab);
    run_stage(comm, slabs, TO_LEADERS, REDUCE);
    run_stage(comm, slabs, TO_SLABS, REDUCE);
}

void slabs_fetch_pairs(Comm *comm, Slabs *slabs, double *slab) {
    slabs->nodes[SLAB] = slab;
    run_stage(comm, slabs, TO_SLABS, SCATTER);
    run_stage(comm, slabs, TO_LEADERS, SCATTER);
}

void slabs_release(Slabs *slabs) {
    slab_plan_release(&slabs->plan);
    buffer_release(&slabs->descriptors);
    buffer_release(&slabs->storage);
    exchange_buffer_release(&slabs->window_side);
    exchange_buffer_release(&slabs->slab_side);
}
