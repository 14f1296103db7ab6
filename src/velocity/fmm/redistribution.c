#include "velocity/fmm/redistribution.h"

#include <string.h>

// The points that leave are lined up in `room`, by their new owners.
static void pack(Comm *comm, const Top *top, Redistribution *redistribution, const OwnPoints *own,
                 Point *room) {
    Error *error = &comm->error;
    SortKey *order = buffer_reserve(error, &redistribution->order, 2 * top->count, sizeof *order);
    int64_t count = 0, leaving = 0;
    for (int64_t at = 0; order && at < top->count; at++) {
        const TopNode *node = &top->node[at];
        if (node->second || node->owner == comm->rank || node->own.count == 0) continue;
        order[count++] = sort_key((uint64_t)node->owner, at);
        leaving += node->own.count;
    }
    if (order) sort_keys(order, order + count, count, NULL, NULL);
    int64_t *homes = buffer_reserve(error, &redistribution->homes, leaving, sizeof *homes);
    exchange_buffer_clear(&redistribution->sent);
    for (int64_t i = 0, first = 0, end = 0; homes && i < count; i++) {
        const TopNode *node = &top->node[key_index(order[i])];
        const Range run = node->own;
        memcpy(room + end, own->point + run.first, (size_t)run.count * sizeof *room);
        memcpy(homes + end, own->home + run.first, (size_t)run.count * sizeof *homes);
        end += run.count;
        if (i + 1 < count && top->node[key_index(order[i + 1])].owner == node->owner) continue;
        const int64_t size = sizeof *room;
        exchange_buffer_add_external(&redistribution->sent, room,
                                     (Message){node->owner, size * first, size * (end - first)},
                                     error);
        first = end;
    }
}

static void close_gaps(const Comm *comm, const Top *top, OwnPoints *own) {
    own->count = 0;
    for (const TopNode *node = top->node; node < top->node + top->count; node++) {
        if (node->second || node->owner != comm->rank) continue;
        const Range run = node->own;
        if (run.count > 0 && run.first != own->count) {
            memmove(own->point + own->count, own->point + run.first,
                    (size_t)run.count * sizeof *own->point);
            memmove(own->home + own->count, own->home + run.first,
                    (size_t)run.count * sizeof *own->home);
        }
        own->count += run.count;
    }
}

static Range points_in(const void *mailbox, int which) {
    const Message message = ((const ExchangeBuffer *)mailbox)->message[which];
    return (Range){message.start / (int64_t)sizeof(Point), message.bytes / (int64_t)sizeof(Point)};
}

// Lays out a velocity in `room` for each of the points.
static void list_velocities(const ExchangeBuffer *points, ExchangeBuffer *velocities, void *room,
                            Error *error) {
    const int64_t size = sizeof(Complex);
    exchange_buffer_clear(velocities);
    for (int p = 0; p < points->count; p++) {
        const Range run = points_in(points, p);
        exchange_buffer_add_external(
            velocities, room,
            (Message){points->message[p].rank, size * run.first, size * run.count}, error);
    }
}

// All of a rank's points may travel, so the mail borrows memory that is idle. Those that leave wait
// where the merged points will be. Once these are merged, the guests' velocities take the guests'
// place, and those that come back take that of this rank's own points.
Status redistribute_points(Comm *comm, const Top *top, Redistribution *redistribution,
                           MergedPoints *merged) {
    const ExchangeBuffer *guests = &redistribution->guests;
    pack(comm, top, redistribution, &merged->own, merged->storage.data);
    TRY(sparse_exchange(comm, &redistribution->sent, &redistribution->guests));
    close_gaps(comm, top, &merged->own);
    list_velocities(guests, &redistribution->answers, guests->data, &comm->error);
    list_velocities(&redistribution->sent, &redistribution->answered, merged->own.storage.data,
                    &comm->error);
    merged_complete(merged,
                    &(Guests){(const Point *)guests->data, guests->count, points_in, guests,
                              (Complex *)guests->data},
                    &comm->error);
    return OK;
}

void redistribute_velocities(Comm *comm, Redistribution *redistribution, const OwnPoints *own) {
    exchange_planned(comm, &redistribution->answers, &redistribution->answered);
    const Complex *velocities = (const Complex *)redistribution->answered.data;
    const int64_t *homes = redistribution->homes.data;
    for (int64_t i = 0; i < redistribution->answered.bytes / (int64_t)sizeof(Complex); i++)
        if (homes[i] != NO_HOME) own_points_deliver(own, homes[i], velocities[i]);
}

void redistribution_release(Redistribution *redistribution) {
    exchange_buffer_release(&redistribution->sent);
    exchange_buffer_release(&redistribution->guests);
    exchange_buffer_release(&redistribution->answers);
    exchange_buffer_release(&redistribution->answered);
    buffer_release(&redistribution->order);
    buffer_release(&redistribution->homes);
}
