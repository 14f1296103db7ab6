// Messages between the few ranks that have something to say to each other.
#pragma once

#include "base/comm.h"

typedef struct {
    int rank;             // that it goes to, or comes from
    int64_t start, bytes; // in the mailbox's data
} Message;

// Parcels, one after another. Zeroed, it is empty. Clearing keeps its memory, so parcels that
// fitted once never fail again.
typedef struct {
    Message *message;
    int count, sealed;
    char *data;
    int64_t bytes;

    int pieces; // MPI counts are ints, so a long parcel goes as several messages
    int64_t agreed_count, agreed_bytes; // the room that every rank's inbox is known to have
    Buffer messages, requests, storage, loads;
} ExchangeBuffer;

// Those that take no team are not collective. An addition for the same rank as the last joins its
// parcel. Returns its room, until the next addition; NULL on failure.
void exchange_buffer_clear(ExchangeBuffer *box);
void *exchange_buffer_add(ExchangeBuffer *box, int rank, int64_t count, size_t size, Error *error);

// As buffer_prefault(), for an empty mailbox.
void exchange_buffer_prefault(ExchangeBuffer *box, double bytes, Error *error);

// Makes the next addition a parcel of its own.
static inline void exchange_buffer_seal(ExchangeBuffer *box) {
    box->sealed = box->count;
}

// Lists a parcel that stays where it is, in `data` of the caller's. A mailbox has parcels of one
// kind, and all those of this kind have the same `data`.
void exchange_buffer_add_external(ExchangeBuffer *box, void *data, Message message, Error *error);
void exchange_buffer_release(ExchangeBuffer *box);

// Delivers the parcels of `out`, at most one for each rank, to ranks that do not expect them. `in`
// lists this rank's in the order of their senders, and has their data in the order of arrival.
// Every rank must keep or release its `in` alike.
Status sparse_exchange(Comm *comm, ExchangeBuffer *out, ExchangeBuffer *in);

// The same in two halves, between which the parcels may be filled in or given up. `fullest` gets
// about the most bytes that any rank is sent.
Status sparse_exchange_sizes(Comm *comm, const ExchangeBuffer *out, ExchangeBuffer *in,
                             double *fullest);
Status sparse_exchange_data(Comm *comm, ExchangeBuffer *out, ExchangeBuffer *in);

// Delivers parcels that their receivers have laid out too, once the ranks have agreed that this did
// not fail. Only they take part. Other work may be done between the two halves.
void exchange_begin(Comm *comm, ExchangeBuffer *out, ExchangeBuffer *in);
void exchange_end(Comm *comm, ExchangeBuffer *out, ExchangeBuffer *in);

static inline void exchange_planned(Comm *comm, ExchangeBuffer *out, ExchangeBuffer *in) {
    exchange_begin(comm, out, in);
    exchange_end(comm, out, in);
}

static inline void *message_data(const ExchangeBuffer *box, int message) {
    return box->data + box->message[message].start;
}
