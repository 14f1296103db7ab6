#include "base/exchange.h"

#include <string.h>

// MPI counts are ints, so longer messages are split into chunks of this size.
static const int64_t CHUNK_BYTES = INT64_C(1) << 30;

// What a rank will receive is packed into one number: PER_MESSAGE times the number of messages,
// plus their size in kilobytes.
static const double PER_MESSAGE = 0x1p32, KILOBYTE = 1024;

enum { TAG_SPARSE_EXCHANGE = 2, TAG_EXCHANGE };

void exchange_buffer_clear(ExchangeBuffer *buffer) {
    buffer->count = buffer->sealed = 0;
    buffer->bytes = 0;
}

static bool reserve(ExchangeBuffer *buffer, int64_t messages, int64_t bytes, Error *error) {
    const bool has_room = buffer_reserve(error, &buffer->messages, messages, sizeof(Message)) &&
                          buffer_reserve(error, &buffer->requests, messages + bytes / CHUNK_BYTES,
                                         sizeof(MPI_Request)) &&
                          buffer_reserve(error, &buffer->storage, bytes, 1);
    buffer->message = buffer->messages.data;
    buffer->data = buffer->storage.data;
    return has_room;
}

void *exchange_buffer_add(ExchangeBuffer *buffer, int rank, int64_t count, size_t size,
                          Error *error) {
    const int64_t start = buffer->bytes, bytes = count * (int64_t)size;
    const bool extends_last =
        buffer->count > buffer->sealed && buffer->message[buffer->count - 1].rank == rank;
    const bool fits = extends_last && (size_t)(start + bytes) <= buffer->storage.bytes &&
                      start + bytes < CHUNK_BYTES;
    if (!fits && !reserve(buffer, buffer->count + !extends_last, start + bytes, error)) return NULL;
    if (extends_last)
        buffer->message[buffer->count - 1].bytes += bytes;
    else if (bytes > 0)
        buffer->message[buffer->count++] = (Message){rank, start, bytes};
    buffer->bytes += bytes;
    return buffer->data + start;
}

void exchange_buffer_add_external(ExchangeBuffer *buffer, void *data, Message message,
                                  Error *error) {
    buffer->bytes += message.bytes;
    if (!reserve(buffer, buffer->count + 1 + buffer->bytes / CHUNK_BYTES, 0, error)) return;
    buffer->message[buffer->count++] = message;
    buffer->data = data;
}

void exchange_buffer_prefault(ExchangeBuffer *buffer, double bytes, Error *error) {
    buffer_prefault(error, &buffer->storage, bytes);
    buffer->data = buffer->storage.data;
}

void exchange_buffer_release(ExchangeBuffer *buffer) {
    buffer_release(&buffer->messages);
    buffer_release(&buffer->requests);
    buffer_release(&buffer->storage);
    buffer_release(&buffer->incoming);
    *buffer = (ExchangeBuffer){0};
}

// Posts the sends or the receives. A message always ends with a chunk that is not full, even if
// that chunk is empty, so the receiver can tell where it ends.
static void start_messages(Comm *comm, ExchangeBuffer *buffer, int tag, bool sends) {
    MPI_Request *requests = buffer->requests.data;
    buffer->request_count = 0;
    for (const Message *message = buffer->message; message < buffer->message + buffer->count;
         message++)
        for (int64_t done = 0; message->rank != comm->rank && done <= message->bytes;
             done += CHUNK_BYTES) {
            char *data = buffer->data + message->start + done;
            const int bytes = (int)min(CHUNK_BYTES, message->bytes - done);
            MPI_Request *request = &requests[buffer->request_count++];
            if (sends)
                MPI_Isend(data, bytes, MPI_BYTE, message->rank, tag, comm->mpi_comm, request);
            else
                MPI_Irecv(data, bytes, MPI_BYTE, message->rank, tag, comm->mpi_comm, request);
            profile_current(&comm->profile)->bytes += bytes;
        }
}

static int own_message(const Comm *comm, const ExchangeBuffer *buffer) {
    for (int p = 0; p < buffer->count; p++)
        if (buffer->message[p].rank == comm->rank) return p;
    return -1;
}

void exchange_begin(Comm *comm, ExchangeBuffer *out, ExchangeBuffer *in) {
    start_messages(comm, in, TAG_EXCHANGE, false);
    start_messages(comm, out, TAG_EXCHANGE, true);
    const int own = own_message(comm, out);
    if (own >= 0)
        memcpy(message_data(in, own_message(comm, in)), message_data(out, own),
               (size_t)out->message[own].bytes);
}

static void wait_for(Comm *comm, ExchangeBuffer *buffer) {
    if (buffer->request_count == 0) return;
    const double started = profile_now(&comm->profile);
    MPI_Status *volatile ignored = MPI_STATUSES_IGNORE; // GCC mistakes MPICH's for an empty array
    MPI_Waitall(buffer->request_count, buffer->requests.data, ignored);
    profile_current(&comm->profile)->waiting += profile_now(&comm->profile) - started;
    profile_current(&comm->profile)->messages += buffer->request_count;
}

void exchange_end(Comm *comm, ExchangeBuffer *out, ExchangeBuffer *in) {
    wait_for(comm, in);
    wait_for(comm, out);
}

// One allreduce tells every rank what each rank will receive. All ranks therefore know when a
// receive buffer must grow, and only then need they check that the allocation succeeded.
Status sparse_exchange_sizes(Comm *comm, const ExchangeBuffer *out, ExchangeBuffer *in,
                             double *max_received) {
    if (!in->incoming.data) {
        buffer_reserve(&comm->error, &in->incoming, comm->size + 1, sizeof(double));
        if (comm_check_error(comm) != OK) buffer_release(&in->incoming);
    }
    double *incoming = in->incoming.data;
    if (!incoming) return comm->error.status;
    memset(incoming, 0, (size_t)comm->size * sizeof *incoming);
    for (const Message *message = out->message; message < out->message + out->count; message++)
        incoming[message->rank] += PER_MESSAGE + ceil((double)message->bytes / KILOBYTE);
    TRY(comm_allreduce_checked(comm, incoming, comm->size, MPI_SUM));
    *max_received = 0;
    for (int rank = 0; rank < comm->size; rank++)
        *max_received =
            max(*max_received, KILOBYTE * (double)((int64_t)incoming[rank] % (int64_t)PER_MESSAGE));
    incoming[comm->size] = *max_received;
    return OK;
}

static Status reserve_on_all_ranks(Comm *comm, ExchangeBuffer *in) {
    const double *incoming = in->incoming.data;
    const int64_t bytes = (int64_t)incoming[comm->size];
    int64_t count = 0;
    for (int rank = 0; rank < comm->size; rank++)
        count = max(count, (int64_t)(incoming[rank] / PER_MESSAGE));
    if (count <= in->reserved_count && bytes <= in->reserved_bytes) return OK;
    count = max(in->reserved_count, 2 * count);
    const int64_t capacity = bytes > in->reserved_bytes ? bytes + bytes / 8 : in->reserved_bytes;
    reserve(in, count, capacity, &comm->error);
    TRY(comm_check_error(comm));
    in->reserved_count = count, in->reserved_bytes = capacity;
    return OK;
}

static int compare_senders(const void *a, const void *b) {
    return ((const Message *)a)->rank - ((const Message *)b)->rank;
}

static void receive_any(Comm *comm, ExchangeBuffer *in) {
    Message *message = &in->message[in->count++];
    PhaseStats *stats = profile_current(&comm->profile);
    const double started = profile_now(&comm->profile);
    *message = (Message){MPI_ANY_SOURCE, in->bytes, 0};
    for (int bytes = (int)CHUNK_BYTES; bytes == CHUNK_BYTES;) {
        MPI_Status status;
        MPI_Recv(in->data + in->bytes, (int)min(CHUNK_BYTES, in->reserved_bytes - in->bytes),
                 MPI_BYTE, message->rank, TAG_SPARSE_EXCHANGE, comm->mpi_comm, &status);
        MPI_Get_count(&status, MPI_BYTE, &bytes);
        message->rank = status.MPI_SOURCE;
        message->bytes += bytes, in->bytes += bytes;
        stats->messages++;
    }
    stats->bytes += (double)message->bytes;
    stats->waiting += profile_now(&comm->profile) - started;
}

// No rank can start sending in the next exchange before all have entered its allreduce, so the
// messages of two exchanges never mix.
Status sparse_exchange_data(Comm *comm, ExchangeBuffer *out, ExchangeBuffer *in) {
    exchange_buffer_clear(in);
    TRY(reserve_on_all_ranks(comm, in));
    start_messages(comm, out, TAG_SPARSE_EXCHANGE, true);
    const int own = own_message(comm, out);
    if (own >= 0) {
        in->message[in->count++] = (Message){comm->rank, 0, in->bytes = out->message[own].bytes};
        memcpy(in->data, message_data(out, own), (size_t)in->bytes);
    }
    while (in->count < (int)(((const double *)in->incoming.data)[comm->rank] / PER_MESSAGE))
        receive_any(comm, in);
    wait_for(comm, out);
    if (in->count > 1) qsort(in->message, (size_t)in->count, sizeof(Message), compare_senders);
    return OK;
}

Status sparse_exchange(Comm *comm, ExchangeBuffer *out, ExchangeBuffer *in) {
    TRY(sparse_exchange_sizes(comm, out, in, &(double){0}));
    return sparse_exchange_data(comm, out, in);
}
