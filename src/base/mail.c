#include "base/mail.h"

#include <string.h>

static const int64_t PIECE_BYTES = INT64_C(1) << 30;

// A rank's load is one number: its parcels times this, and their kilobytes.
static const double PER_PARCEL = 0x1p32, KILOBYTE = 1024;

enum { TAG_OF_NOTICE = 2, TAG_OF_PARCEL };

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
    if (!make_room(box, box->count + !joins, start + bytes, error)) return NULL;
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

void mailbox_release(Mailbox *box) {
    buffer_release(&box->parcels);
    buffer_release(&box->requests);
    buffer_release(&box->storage);
    buffer_release(&box->loads);
    *box = (Mailbox){0};
}

static void start_messages(Team *team, Mailbox *box, bool sends) {
    MPI_Request *requests = box->requests.data;
    box->pieces = 0;
    for (const Parcel *parcel = box->parcel; parcel < box->parcel + box->count; parcel++)
        for (int64_t done = 0; parcel->rank != team->rank && done < parcel->bytes;
             done += PIECE_BYTES) {
            char *data = box->data + parcel->start + done;
            const int bytes = (int)min(PIECE_BYTES, parcel->bytes - done);
            MPI_Request *request = &requests[box->pieces++];
            if (sends)
                MPI_Isend(data, bytes, MPI_BYTE, parcel->rank, TAG_OF_PARCEL, team->comm, request);
            else
                MPI_Irecv(data, bytes, MPI_BYTE, parcel->rank, TAG_OF_PARCEL, team->comm, request);
            profile_current(&team->profile)->bytes += bytes;
        }
}

static int own_parcel(const Team *team, const Mailbox *box) {
    for (int p = 0; p < box->count; p++)
        if (box->parcel[p].rank == team->rank) return p;
    return -1;
}

void mail_start(Team *team, Mailbox *out, Mailbox *in) {
    start_messages(team, in, false);
    start_messages(team, out, true);
    const int own = own_parcel(team, out);
    if (own >= 0)
        memcpy(parcel_data(in, own_parcel(team, in)), parcel_data(out, own),
               (size_t)out->parcel[own].bytes);
}

static void wait_for(Team *team, Mailbox *box) {
    if (box->pieces == 0) return;
    const double started = profile_now(&team->profile);
    MPI_Waitall(box->pieces, box->requests.data, MPI_STATUSES_IGNORE);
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

// A parcel's notice is the parcel itself, with its sender in place of its receiver.
static void exchange_notices(Team *team, Mailbox *out, Mailbox *in) {
    MPI_Request *receives = in->requests.data;
    const int own = own_parcel(team, out);
    in->pieces = in->count - (own >= 0);
    for (int p = 0; p < in->pieces; p++)
        MPI_Irecv(&in->parcel[p], sizeof(Parcel), MPI_BYTE, MPI_ANY_SOURCE, TAG_OF_NOTICE,
                  team->comm, &receives[p]);
    for (int p = 0; p < out->count; p++) {
        const Parcel notice = {team->rank, 0, out->parcel[p].bytes};
        if (p == own)
            in->parcel[in->pieces] = notice;
        else
            MPI_Send(&notice, sizeof notice, MPI_BYTE, out->parcel[p].rank, TAG_OF_NOTICE,
                     team->comm);
    }
    wait_for(team, in);
}

Status mail_collect(Team *team, Mailbox *out, Mailbox *in) {
    mailbox_clear(in);
    TRY(agree_on_room(team, in));
    in->count = (int)(((const double *)in->loads.data)[team->rank] / PER_PARCEL);
    exchange_notices(team, out, in);
    if (in->count > 1) qsort(in->parcel, (size_t)in->count, sizeof(Parcel), compare_senders);
    for (int p = 0; p < in->count; in->bytes += in->parcel[p++].bytes)
        in->parcel[p].start = in->bytes;
    mail_exchange(team, out, in);
    return OK;
}

Status mail_post(Team *team, Mailbox *out, Mailbox *in) {
    TRY(mail_announce(team, out, in, &(double){0}));
    return mail_collect(team, out, in);
}
