#include "base/mail.h"

#include <string.h>

static const int64_t PIECE_BYTES = INT64_C(1) << 30;

// A rank's load is one number: its parcels times this, and their kilobytes.
static const double PER_PARCEL = 0x1p32, KILOBYTE = 1024;

enum { TAG_OF_POST = 2, TAG_OF_EXCHANGE };

void mailbox_clear(Mailbox *box) {
    box->count = box->sealed = 0;
    box->bytes = 0;
}

static bool make_room(Mailbox *box, int64_t parcels, int64_t bytes, Error *error) {
    const bool has_room =
        buffer_reserve(error, &box->parcels, parcels, sizeof(Parcel)) &&
        buffer_reserve(error, &box->requests, parcels + bytes / PIECE_BYTES, sizeof(MPI_Request)) &&
        buffer_reserve(error, &box->storage, bytes, 1);
    box->parcel = box->parcels.data;
    box->data = box->storage.data;
    return has_room;
}

void *mailbox_add(Mailbox *box, int rank, int64_t count, size_t size, Error *error) {
    const int64_t start = box->bytes, bytes = count * (int64_t)size;
    const bool joins = box->count > box->sealed && box->parcel[box->count - 1].rank == rank;
    const bool fits =
        joins && (size_t)(start + bytes) <= box->storage.bytes && start + bytes < PIECE_BYTES;
    if (!fits && !make_room(box, box->count + !joins, start + bytes, error)) return NULL;
    if (joins)
        box->parcel[box->count - 1].bytes += bytes;
    else if (bytes > 0)
        box->parcel[box->count++] = (Parcel){rank, start, bytes};
    box->bytes += bytes;
    return box->data + start;
}

void mailbox_list(Mailbox *box, void *data, Parcel parcel, Error *error) {
    box->bytes += parcel.bytes;
    if (!make_room(box, box->count + 1 + box->bytes / PIECE_BYTES, 0, error)) return;
    box->parcel[box->count++] = parcel;
    box->data = data;
}

void mailbox_warm(Mailbox *box, double bytes, Error *error) {
    buffer_warm(error, &box->storage, bytes);
    box->data = box->storage.data;
}

void mailbox_release(Mailbox *box) {
    buffer_release(&box->parcels);
    buffer_release(&box->requests);
    buffer_release(&box->storage);
    buffer_release(&box->loads);
    *box = (Mailbox){0};
}

// A parcel ends with a piece that is not full, even if that is empty.
static void start_messages(Team *team, Mailbox *box, int tag, bool sends) {
    MPI_Request *requests = box->requests.data;
    box->pieces = 0;
    for (const Parcel *parcel = box->parcel; parcel < box->parcel + box->count; parcel++)
        for (int64_t done = 0; parcel->rank != team->rank && done <= parcel->bytes;
             done += PIECE_BYTES) {
            char *data = box->data + parcel->start + done;
            const int bytes = (int)min(PIECE_BYTES, parcel->bytes - done);
            MPI_Request *request = &requests[box->pieces++];
            if (sends)
                MPI_Isend(data, bytes, MPI_BYTE, parcel->rank, tag, team->comm, request);
            else
                MPI_Irecv(data, bytes, MPI_BYTE, parcel->rank, tag, team->comm, request);
            profile_current(&team->profile)->bytes += bytes;
        }
}

static int own_parcel(const Team *team, const Mailbox *box) {
    for (int p = 0; p < box->count; p++)
        if (box->parcel[p].rank == team->rank) return p;
    return -1;
}

void mail_start(Team *team, Mailbox *out, Mailbox *in) {
    start_messages(team, in, TAG_OF_EXCHANGE, false);
    start_messages(team, out, TAG_OF_EXCHANGE, true);
    const int own = own_parcel(team, out);
    if (own >= 0)
        memcpy(parcel_data(in, own_parcel(team, in)), parcel_data(out, own),
               (size_t)out->parcel[own].bytes);
}

static void wait_for(Team *team, Mailbox *box) {
    if (box->pieces == 0) return;
    const double started = profile_now(&team->profile);
    MPI_Status *volatile ignored = MPI_STATUSES_IGNORE; // GCC takes MPICH's for an empty array
    MPI_Waitall(box->pieces, box->requests.data, ignored);
    profile_current(&team->profile)->waiting += profile_now(&team->profile) - started;
    profile_current(&team->profile)->messages += box->pieces;
}

void mail_finish(Team *team, Mailbox *out, Mailbox *in) {
    wait_for(team, in);
    wait_for(team, out);
}

// One sum tells every rank the loads of all. So all know when an inbox must grow, and only then do
// they need to agree that it could.
Status mail_announce(Team *team, const Mailbox *out, Mailbox *in, double *fullest) {
    if (!in->loads.data) {
        buffer_reserve(&team->error, &in->loads, team->size + 1, sizeof(double));
        if (team_agree(team) != OK) buffer_release(&in->loads);
    }
    double *loads = in->loads.data;
    if (!loads) return team->error.status;
    memset(loads, 0, (size_t)team->size * sizeof *loads);
    for (const Parcel *parcel = out->parcel; parcel < out->parcel + out->count; parcel++)
        loads[parcel->rank] += PER_PARCEL + ceil((double)parcel->bytes / KILOBYTE);
    TRY(team_reduce_and_agree(team, loads, team->size, MPI_SUM));
    *fullest = 0;
    for (int rank = 0; rank < team->size; rank++)
        *fullest = max(*fullest, KILOBYTE * (double)((int64_t)loads[rank] % (int64_t)PER_PARCEL));
    loads[team->size] = *fullest;
    return OK;
}

static Status agree_on_room(Team *team, Mailbox *in) {
    const double *loads = in->loads.data;
    const int64_t bytes = (int64_t)loads[team->size];
    int64_t count = 0;
    for (int rank = 0; rank < team->size; rank++)
        count = max(count, (int64_t)(loads[rank] / PER_PARCEL));
    if (count <= in->agreed_count && bytes <= in->agreed_bytes) return OK;
    count = max(in->agreed_count, 2 * count);
    const int64_t roomy = bytes > in->agreed_bytes ? bytes + bytes / 8 : in->agreed_bytes;
    make_room(in, count, roomy, &team->error);
    TRY(team_agree(team));
    in->agreed_count = count, in->agreed_bytes = roomy;
    return OK;
}

static int compare_senders(const void *a, const void *b) {
    return ((const Parcel *)a)->rank - ((const Parcel *)b)->rank;
}

static void receive_any(Team *team, Mailbox *in) {
    Parcel *parcel = &in->parcel[in->count++];
    PhaseStats *stats = profile_current(&team->profile);
    const double started = profile_now(&team->profile);
    *parcel = (Parcel){MPI_ANY_SOURCE, in->bytes, 0};
    for (int bytes = (int)PIECE_BYTES; bytes == PIECE_BYTES;) {
        MPI_Status status;
        MPI_Recv(in->data + in->bytes, (int)min(PIECE_BYTES, in->agreed_bytes - in->bytes),
                 MPI_BYTE, parcel->rank, TAG_OF_POST, team->comm, &status);
        MPI_Get_count(&status, MPI_BYTE, &bytes);
        parcel->rank = status.MPI_SOURCE;
        parcel->bytes += bytes, in->bytes += bytes;
        stats->messages++;
    }
    stats->bytes += (double)parcel->bytes;
    stats->waiting += profile_now(&team->profile) - started;
}

// No rank can send its next post before all have entered that one's sum, so posts never mix.
Status mail_collect(Team *team, Mailbox *out, Mailbox *in) {
    mailbox_clear(in);
    TRY(agree_on_room(team, in));
    start_messages(team, out, TAG_OF_POST, true);
    const int own = own_parcel(team, out);
    if (own >= 0) {
        in->parcel[in->count++] = (Parcel){team->rank, 0, in->bytes = out->parcel[own].bytes};
        memcpy(in->data, parcel_data(out, own), (size_t)in->bytes);
    }
    while (in->count < (int)(((const double *)in->loads.data)[team->rank] / PER_PARCEL))
        receive_any(team, in);
    wait_for(team, out);
    if (in->count > 1) qsort(in->parcel, (size_t)in->count, sizeof(Parcel), compare_senders);
    return OK;
}

Status mail_post(Team *team, Mailbox *out, Mailbox *in) {
    TRY(mail_announce(team, out, in, &(double){0}));
    return mail_collect(team, out, in);
}
