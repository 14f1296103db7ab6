#include "velocity/fmm/lodging.h"

#include <string.h>

// The points that leave are lined up in `room`, by their new owners.
static void pack(Team *team, const Top *top, Lodging *lodging, const OwnPoints *own, Point *room) {
    Error *error = &team->error;
    SortKey *order = buffer_reserve(error, &lodging->order, 2 * top->count, sizeof *order);
    int64_t count = 0, leaving = 0;
    for (int64_t at = 0; order && at < top->count; at++) {
        const TopNode *node = &top->node[at];
        if (node->second || node->owner == team->rank || node->own.count == 0) continue;
        order[count++] = sort_key((uint64_t)node->owner, at);
        leaving += node->own.count;
    }
    if (order) sort_keys(order, order + count, count, NULL, NULL);
    int64_t *homes = buffer_reserve(error, &lodging->homes, leaving, sizeof *homes);
    mailbox_clear(&lodging->sent);
    for (int64_t i = 0, first = 0, end = 0; homes && i < count; i++) {
        const TopNode *node = &top->node[key_index(order[i])];
        const Range run = node->own;
        memcpy(room + end, own->point + run.first, (size_t)run.count * sizeof *room);
        memcpy(homes + end, own->home + run.first, (size_t)run.count * sizeof *homes);
        end += run.count;
        if (i + 1 < count && top->node[key_index(order[i + 1])].owner == node->owner) continue;
        const int64_t size = sizeof *room;
        mailbox_list(&lodging->sent, room,
                     (Parcel){node->owner, size * first, size * (end - first)}, error);
        first = end;
    }
}

static void close_gaps(const Team *team, const Top *top, OwnPoints *own) {
    own->count = 0;
    for (const TopNode *node = top->node; node < top->node + top->count; node++) {
        if (node->second || node->owner != team->rank) continue;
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
    const Parcel parcel = ((const Mailbox *)mailbox)->parcel[which];
    return (Range){parcel.start / (int64_t)sizeof(Point), parcel.bytes / (int64_t)sizeof(Point)};
}

// Lays out a velocity in `room` for each of the points.
static void list_velocities(const Mailbox *points, Mailbox *velocities, void *room, Error *error) {
    const int64_t size = sizeof(Complex);
    mailbox_clear(velocities);
    for (int p = 0; p < points->count; p++) {
        const Range run = points_in(points, p);
        mailbox_list(velocities, room,
                     (Parcel){points->parcel[p].rank, size * run.first, size * run.count}, error);
    }
}

// All of a rank's points may travel, so the mail borrows memory that is idle. Those that leave wait
// where the merged points will be. Once these are merged, the guests' velocities take the guests'
// place, and those that come back take that of this rank's own points.
Status lodging_send(Team *team, const Top *top, Lodging *lodging, MergedPoints *merged) {
    const Mailbox *guests = &lodging->guests;
    pack(team, top, lodging, &merged->own, merged->storage.data);
    TRY(mail_post(team, &lodging->sent, &lodging->guests));
    close_gaps(team, top, &merged->own);
    list_velocities(guests, &lodging->answers, guests->data, &team->error);
    list_velocities(&lodging->sent, &lodging->answered, merged->own.storage.data, &team->error);
    merged_complete(merged,
                    &(Guests){(const Point *)guests->data, guests->count, points_in, guests,
                              (Complex *)guests->data},
                    &team->error);
    return OK;
}

void lodging_answer(Team *team, Lodging *lodging, const OwnPoints *own) {
    mail_exchange(team, &lodging->answers, &lodging->answered);
    const Complex *velocities = (const Complex *)lodging->answered.data;
    const int64_t *homes = lodging->homes.data;
    for (int64_t i = 0; i < lodging->answered.bytes / (int64_t)sizeof(Complex); i++)
        if (homes[i] != NO_HOME) own_points_deliver(own, homes[i], velocities[i]);
}

void lodging_release(Lodging *lodging) {
    mailbox_release(&lodging->sent);
    mailbox_release(&lodging->guests);
    mailbox_release(&lodging->answers);
    mailbox_release(&lodging->answered);
    buffer_release(&lodging->order);
    buffer_release(&lodging->homes);
}
