#include "velocity/fmm/redistribution.h"

#include <string.h>

// Packs the outgoing points into `storage`, grouped by their new owners.
static void pack_outgoing(Comm *comm, const GlobalTree *global, Redistribution *redistribution,
                          const LocalPoints *local, Point *storage) {
    Error *error = &comm->error;
    SortKey *order =
        buffer_reserve(error, &redistribution->order, 2 * global->count, sizeof *order);
    int64_t count = 0, outgoing = 0;
    for (int64_t index = 0; order && index < global->count; index++) {
        const GlobalNode *node = &global->node[index];
        if (node->second_child || node->owner == comm->rank || node->local.count == 0) continue;
        order[count++] = sort_key((uint64_t)node->owner, index);
        outgoing += node->local.count;
    }
    if (order) sort_keys(order, order + count, count, NULL, NULL);
    int64_t *origins = buffer_reserve(error, &redistribution->origins, outgoing, sizeof *origins);
    exchange_buffer_clear(&redistribution->points_out);
    for (int64_t i = 0, first = 0, end = 0; origins && i < count; i++) {
        const GlobalNode *node = &global->node[key_index(order[i])];
        const Range range = node->local;
        memcpy(storage + end, local->point + range.first, (size_t)range.count * sizeof *storage);
        memcpy(origins + end, local->origin + range.first, (size_t)range.count * sizeof *origins);
        end += range.count;
        if (i + 1 < count && global->node[key_index(order[i + 1])].owner == node->owner) continue;
        const int64_t size = sizeof *storage;
        exchange_buffer_add_external(&redistribution->points_out, storage,
                                     (Message){node->owner, size * first, size * (end - first)},
                                     error);
        first = end;
    }
}

static void compact_local_points(const Comm *comm, const GlobalTree *global, LocalPoints *local) {
    local->count = 0;
    for (const GlobalNode *node = global->node; node < global->node + global->count; node++) {
        if (node->second_child || node->owner != comm->rank) continue;
        const Range range = node->local;
        if (range.count > 0 && range.first != local->count) {
            memmove(local->point + local->count, local->point + range.first,
                    (size_t)range.count * sizeof *local->point);
            memmove(local->origin + local->count, local->origin + range.first,
                    (size_t)range.count * sizeof *local->origin);
        }
        local->count += range.count;
    }
}

static Range message_range(const void *buffer, int which) {
    const Message message = ((const ExchangeBuffer *)buffer)->message[which];
    return (Range){message.start / (int64_t)sizeof(Point), message.bytes / (int64_t)sizeof(Point)};
}

// Plans messages in `storage` that hold one velocity for each point of the messages in `points`.
static void plan_velocity_messages(const ExchangeBuffer *points, ExchangeBuffer *velocities,
                                   void *storage, Error *error) {
    const int64_t size = sizeof(Complex);
    exchange_buffer_clear(velocities);
    for (int p = 0; p < points->count; p++) {
        const Range range = message_range(points, p);
        exchange_buffer_add_external(
            velocities, storage,
            (Message){points->message[p].rank, size * range.first, size * range.count}, error);
    }
}

// All of a rank's points may move, so the messages borrow idle memory. Outgoing points use the
// storage of the merged points. After the merge, outgoing velocities overwrite the received points,
// and incoming velocities overwrite the local points.
Status redistribute_points(Comm *comm, const GlobalTree *global, Redistribution *redistribution,
                           MergedPoints *merged) {
    const ExchangeBuffer *points_in = &redistribution->points_in;
    pack_outgoing(comm, global, redistribution, &merged->local, merged->storage.data);
    TRY(sparse_exchange(comm, &redistribution->points_out, &redistribution->points_in));
    compact_local_points(comm, global, &merged->local);
    plan_velocity_messages(points_in, &redistribution->velocities_out, points_in->data,
                           &comm->error);
    plan_velocity_messages(&redistribution->points_out, &redistribution->velocities_in,
                           merged->local.storage.data, &comm->error);
    merged_complete(merged,
                    &(RemotePoints){(const Point *)points_in->data, points_in->count, message_range,
                                    points_in, (Complex *)points_in->data},
                    &comm->error);
    return OK;
}

void redistribute_velocities(Comm *comm, Redistribution *redistribution, const LocalPoints *local) {
    exchange_planned(comm, &redistribution->velocities_out, &redistribution->velocities_in);
    const Complex *velocities = (const Complex *)redistribution->velocities_in.data;
    const int64_t *origins = redistribution->origins.data;
    for (int64_t i = 0; i < redistribution->velocities_in.bytes / (int64_t)sizeof(Complex); i++)
        if (origins[i] != NO_ORIGIN) local_points_set_velocity(local, origins[i], velocities[i]);
}

void redistribution_release(Redistribution *redistribution) {
    exchange_buffer_release(&redistribution->points_out);
    exchange_buffer_release(&redistribution->points_in);
    exchange_buffer_release(&redistribution->velocities_out);
    exchange_buffer_release(&redistribution->velocities_in);
    buffer_release(&redistribution->order);
    buffer_release(&redistribution->origins);
}
