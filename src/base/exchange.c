#include "base/exchange.h"

#include <string.h>

static const int64_t PIECE_BYTES = INT64_C(1) << 30;

// A rank's load is one number: its parcels times this, and their kilobytes.
static const double PER_MESSAGE = 0x1p32, KILOBYTE = 1024;

enum { TAG_OF_SPARSE_EXCHANGE = 2, TAG_OF_EXCHANGE };

void exchange_buffer_clear(ExchangeBuffer *box) {
    box->count = box->sealed = 0;
    box->bytes = 0;
}

static bool make_room(ExchangeBuffer *box, int64_t messages, int64_t bytes, Error *error) {
    const bool has_room = buffer_reserve(error, &box->messages, messages, sizeof(Message)) &&
                          buffer_reserve(error, &box->requests, messages + bytes / PIECE_BYTES,
                                         sizeof(MPI_Request)) &&
                          buffer_reserve(error, &box->storage, bytes, 1);
    box->message = box->messages.data;
    box->data = box->storage.data;
    return has_room;
}

void *exchange_buffer_add(ExchangeBuffer *box, int rank, int64_t count, size_t size, Error *error) {
    const int64_t start = box->bytes, bytes = count * (int64_t)size;
    const bool joins = box->count > box->sealed && box->message[box->count - 1].rank == rank;
    const bool fits =
        joins && (size_t)(start + bytes) <= box->storage.bytes && start + bytes < PIECE_BYTES;
    if (!fits && !make_room(box, box->count + !joins, start + bytes, error)) return NULL;
    if (joins)
        box->message[box->count - 1].bytes += bytes;
    else if (bytes > 0)
        box->message[box->count++] = (Message){rank, start, bytes};
    box->bytes += bytes;
    return box->data + start;
}

void exchange_buffer_add_external(ExchangeBuffer *box, void *data, Message message, Error *error) {
    box->bytes += message.bytes;
    if (!make_room(box, box->count + 1 + box->bytes / PIECE_BYTES, 0, error)) return;
    box->message[box->count++] = message;
    box->data = data;
}

void exchange_buffer_prefault(ExchangeBuffer *box, double bytes, Error *error) {
    buffer_prefault(error, &box->storage, bytes);
    box->data = box->storage.data;
}

void exchange_buffer_release(ExchangeBuffer *box) {
    buffer_release(&box->messages);
    buffer_release(&box->requests);
    buffer_release(&box->storage);
    buffer_release(&box->loads);
    *box = (ExchangeBuffer){0};
}

// A parcel ends with a piece that is not full, even if that is empty.
static void start_messages(Comm *comm, ExchangeBuffer *box, int tag, bool sends) {
    MPI_Request *requests = box->requests.data;
    box->pieces = 0;
    for (const Message *message = box->message; message < box->message + box->count; message++)
        for (int64_t done = 0; message->rank != comm->rank && done <= message->bytes;
             done += PIECE_BYTES) {
            char *data = box->data + message->start + done;
            const int bytes = (int)min(PIECE_BYTES, message->bytes - done);
            MPI_Request *request = &requests[box->pieces++];
            if (sends)
                MPI_Isend(data, bytes, MPI_BYTE, message->rank, tag, comm->mpi_comm, request);
            else
                MPI_Irecv(data, bytes, MPI_BYTE, message->rank, tag, comm->mpi_comm, request);
            profile_current(&comm->profile)->bytes += bytes;
        }
}

static int own_message(const Comm *comm, const ExchangeBuffer *box) {
    for (int p = 0; p < box->count; p++)
        if (box->message[p].rank == comm->rank) return p;
    return -1;
}

void exchange_begin(Comm *comm, ExchangeBuffer *out, ExchangeBuffer *in) {
    start_messages(comm, in, TAG_OF_EXCHANGE, false);
    start_messages(comm, out, TAG_OF_EXCHANGE, true);
    const int own = own_message(comm, out);
    if (own >= 0)
        memcpy(message_data(in, own_message(comm, in)), message_data(out, own),
               (size_t)out->message[own].bytes);
}

static void wait_for(Comm *comm, ExchangeBuffer *box) {
    if (box->pieces == 0) return;
    const double started = profile_now(&comm->profile);
    MPI_Status *volatile ignored = MPI_STATUSES_IGNORE; // GCC takes MPICH's for an empty array
    MPI_Waitall(box->pieces, box->requests.data, ignored);
    profile_current(&comm->profile)->waiting += profile_now(&comm->profile) - started;
    profile_current(&comm->profile)->messages += box->pieces;
}

void exchange_end(Comm *comm, ExchangeBuffer *out, ExchangeBuffer *in) {
    wait_for(comm, in);
    wait_for(comm, out);
}

// One sum tells every rank the loads of all. So all know when an inbox must grow, and only then do
// they need to agree that it could.
Status sparse_exchange_sizes(Comm *comm, const ExchangeBuffer *out, ExchangeBuffer *in,
                             double *fullest) {
    if (!in->loads.data) {
        buffer_reserve(&comm->error, &in->loads, comm->size + 1, sizeof(double));
        if (comm_check_error(comm) != OK) buffer_release(&in->loads);
    }
    double *loads = in->loads.data;
    if (!loads) return comm->error.status;
    memset(loads, 0, (size_t)comm->size * sizeof *loads);
    for (const Message *message = out->message; message < out->message + out->count; message++)
        loads[message->rank] += PER_MESSAGE + ceil((double)message->bytes / KILOBYTE);
    TRY(comm_allreduce_checked(comm, loads, comm->size, MPI_SUM));
    *fullest = 0;
    for (int rank = 0; rank < comm->size; rank++)
        *fullest = max(*fullest, KILOBYTE * (double)((int64_t)loads[rank] % (int64_t)PER_MESSAGE));
    loads[comm->size] = *fullest;
    return OK;
}

static Status agree_on_room(Comm *comm, ExchangeBuffer *in) {
    const double *loads = in->loads.data;
    const int64_t bytes = (int64_t)loads[comm->size];
    int64_t count = 0;
    for (int rank = 0; rank < comm->size; rank++)
        count = max(count, (int64_t)(loads[rank] / PER_MESSAGE));
    if (count <= in->agreed_count && bytes <= in->agreed_bytes) return OK;
    count = max(in->agreed_count, 2 * count);
    const int64_t roomy = bytes > in->agreed_bytes ? bytes + bytes / 8 : in->agreed_bytes;
    make_room(in, count, roomy, &comm->error);
    TRY(comm_check_error(comm));
    in->agreed_count = count, in->agreed_bytes = roomy;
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
    for (int bytes = (int)PIECE_BYTES; bytes == PIECE_BYTES;) {
        MPI_Status status;
        MPI_Recv(in->data + in->bytes, (int)min(PIECE_BYTES, in->agreed_bytes - in->bytes),
                 MPI_BYTE, message->rank, TAG_OF_SPARSE_EXCHANGE, comm->mpi_comm, &status);
        MPI_Get_count(&status, MPI_BYTE, &bytes);
        message->rank = status.MPI_SOURCE;
        message->bytes += bytes, in->bytes += bytes;
        stats->messages++;
    }
    stats->bytes += (double)message->bytes;
    stats->waiting += profile_now(&comm->profile) - started;
}

// No rank can send its next post before all have entered that one's sum, so posts never mix.
Status sparse_exchange_data(Comm *comm, ExchangeBuffer *out, ExchangeBuffer *in) {
    exchange_buffer_clear(in);
    TRY(agree_on_room(comm, in));
    start_messages(comm, out, TAG_OF_SPARSE_EXCHANGE, true);
    const int own = own_message(comm, out);
    if (own >= 0) {
        in->message[in->count++] = (Message){comm->rank, 0, in->bytes = out->message[own].bytes};
        memcpy(in->data, message_data(out, own), (size_t)in->bytes);
    }
    while (in->count < (int)(((const double *)in->loads.data)[comm->rank] / PER_MESSAGE))
        receive_any(comm, in);
    wait_for(comm, out);
    if (in->count > 1) qsort(in->message, (size_t)in->count, sizeof(Message), compare_senders);
    return OK;
}

Status sparse_exchange(Comm *comm, ExchangeBuffer *out, ExchangeBuffer *in) {
    TRY(sparse_exchange_sizes(comm, out, in, &(double){0}));
    return sparse_exchange_data(comm, out, in);
}
