// Point-to-point exchange between ranks that each talk to few others. In a sparse exchange (dynamic
// sparse data exchange) the receivers do not know their senders. In a planned exchange they do.
// Functions that take no Comm are not collective.
#pragma once

#include "base/comm.h"

typedef struct {
    int rank;             // the destination or the source
    int64_t start, bytes; // its extent in the buffer's data
} Message;

// Messages stored one after another. A zeroed buffer is empty. Clearing keeps the memory, so
// messages that fitted once can be added again without failure.
typedef struct {
    Message *message;
    int count;
    int sealed; // the number of leading messages that can no longer be extended
    char *data;
    int64_t bytes;

    int request_count;                      // a long message takes several MPI requests
    int64_t reserved_count, reserved_bytes; // the capacity that every rank is known to have
    Buffer messages, requests, storage, incoming;
} ExchangeBuffer;

void exchange_buffer_clear(ExchangeBuffer *buffer);

// Adds `count` items for a rank. If the last message is for the same rank, they extend it. Returns
// their storage, which is valid until the next addition, or NULL on failure.
void *exchange_buffer_add(ExchangeBuffer *buffer, int rank, int64_t count, size_t size,
                          Error *error);

// Applies buffer_prefault() to the storage of an empty buffer.
void exchange_buffer_prefault(ExchangeBuffer *buffer, double bytes, Error *error);

// Makes the next addition start a new message.
static inline void exchange_buffer_seal(ExchangeBuffer *buffer) {
    buffer->sealed = buffer->count;
}

// Adds a message whose contents stay in the caller's `data`. A buffer cannot mix such messages with
// ordinary ones, and all of them must have the same `data`.
void exchange_buffer_add_external(ExchangeBuffer *buffer, void *data, Message message,
                                  Error *error);
void exchange_buffer_release(ExchangeBuffer *buffer);

// Sends the messages of `out`, at most one for each rank, to ranks that do not expect them. `in`
// lists the received messages in the order of their senders, and holds their data in the order of
// arrival. All ranks must keep or release their `in` together.
Status sparse_exchange(Comm *comm, ExchangeBuffer *out, ExchangeBuffer *in);

// The two halves of sparse_exchange(). Between them, the messages may be filled in or abandoned.
// `max_received` gets the most bytes that any rank will receive, rounded up.
Status sparse_exchange_sizes(Comm *comm, const ExchangeBuffer *out, ExchangeBuffer *in,
                             double *max_received);
Status sparse_exchange_data(Comm *comm, ExchangeBuffer *out, ExchangeBuffer *in);

// A planned exchange, in which the receivers have laid out their messages in `in`. Check for errors
// on all ranks first. Only the senders and receivers take part, and they may do other work between
// the two calls.
void exchange_begin(Comm *comm, ExchangeBuffer *out, ExchangeBuffer *in);
void exchange_end(Comm *comm, ExchangeBuffer *out, ExchangeBuffer *in);

static inline void exchange_planned(Comm *comm, ExchangeBuffer *out, ExchangeBuffer *in) {
    exchange_begin(comm, out, in);
    exchange_end(comm, out, in);
}

static inline void *message_data(const ExchangeBuffer *buffer, int message) {
    return buffer->data + buffer->message[message].start;
}
