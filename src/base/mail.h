// Messages between the few ranks that have something to say to each other.
#pragma once

#include "base/team.h"

typedef struct {
    int rank;             // that it goes to, or comes from
    int64_t start, bytes; // in the mailbox's data
} Parcel;

// Parcels, one after another. Zeroed, it is empty. Clearing keeps its memory, so parcels that
// fitted once never fail again.
typedef struct {
    Parcel *parcel;
    int count, sealed;
    char *data;
    int64_t bytes;

    int pieces; // MPI counts are ints, so a long parcel goes as several messages
    int64_t agreed_count, agreed_bytes; // the room that every rank's inbox is known to have
    Buffer parcels, requests, storage, loads;
} Mailbox;

// Those that take no team are not collective. An addition for the same rank as the last joins its
// parcel. Returns its room, until the next addition; NULL on failure.
void mailbox_clear(Mailbox *box);
void *mailbox_add(Mailbox *box, int rank, int64_t count, size_t size, Error *error);

// As buffer_warm(), for an empty mailbox.
void mailbox_warm(Mailbox *box, double bytes, Error *error);

// Makes the next addition a parcel of its own.
static inline void mailbox_seal(Mailbox *box) {
    box->sealed = box->count;
}

// Lists a parcel that stays where it is, in `data` of the caller's. A mailbox has parcels of one
// kind, and all those of this kind have the same `data`.
void mailbox_list(Mailbox *box, void *data, Parcel parcel, Error *error);
void mailbox_release(Mailbox *box);

// Delivers the parcels of `out`, at most one for each rank, to ranks that do not expect them. `in`
// lists this rank's in the order of their senders, and has their data in the order of arrival.
// Every rank must keep or release its `in` alike.
Status mail_post(Team *team, Mailbox *out, Mailbox *in);

// The same in two halves, between which the parcels may be filled in or given up. `fullest` gets
// about the most bytes that any rank is sent.
Status mail_announce(Team *team, const Mailbox *out, Mailbox *in, double *fullest);
Status mail_collect(Team *team, Mailbox *out, Mailbox *in);

// Delivers parcels that their receivers have laid out too, once the ranks have agreed that this did
// not fail. Only they take part. Other work may be done between the two halves.
void mail_start(Team *team, Mailbox *out, Mailbox *in);
void mail_finish(Team *team, Mailbox *out, Mailbox *in);

static inline void mail_exchange(Team *team, Mailbox *out, Mailbox *in) {
    mail_start(team, out, in);
    mail_finish(team, out, in);
}

static inline void *parcel_data(const Mailbox *box, int parcel) {
    return box->data + box->parcel[parcel].start;
}
