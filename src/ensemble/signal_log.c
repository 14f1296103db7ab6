#include "ensemble/signal_log.h"

#include "base/exchange.h"
#include "store/checkpoint.h"
#include "store/record_archive.h"

static int64_t history_length(const SignalLog *log) {
    return log->run->plan->schedule.rows * log->run->plan->layout.row.length;
}

// Returns this rank's replicas among the first `count` of a segment.
static Range own_slots(const SignalLog *log, int64_t count) {
    const Range block = comm_local_range(log->run->comm, log->per_segment);
    return range_intersect(block, (Range){0, count});
}

static int64_t full_segments(const SignalLog *log) {
    return (log->replicas - log->first) / log->per_segment;
}

static int64_t in_open_segment(const SignalLog *log) {
    return (log->replicas - log->first) % log->per_segment;
}

// Returns room for this rank's block of a segment, or NULL on all ranks.
static double *allocate_block(const SignalLog *log) {
    Comm *comm = log->run->comm;
    double *block = allocate(
        &comm->error, own_slots(log, log->per_segment).count * history_length(log), sizeof *block);
    if (comm_check_error(comm) == OK) return block;
    free(block);
    return NULL;
}

Status signal_log_create(RunContext *run, SignalLog *log) {
    *log = (SignalLog){run, .per_segment = run->plan->signal_segment};
    log->histories = allocate_block(log);
    return run->comm->error.status;
}

void signal_log_release(SignalLog *log) {
    free(log->histories);
    *log = (SignalLog){0};
}

// The first `count` replicas of a segment, with this rank's block of them.
typedef struct {
    const SignalLog *log;
    int64_t count;
    double *histories;
} SignalSegment;

static void serialize_segment(void *contents, Archive *archive) {
    const SignalSegment *segment = contents;
    const SignalLog *log = segment->log;
    const Range slots = own_slots(log, segment->count);
    archive_require(archive, "signals/row/time");
    records_serialize(archive, "signals", &log->run->plan->layout.row,
                      (Range){slots.first * history_length(log), slots.count * history_length(log)},
                      segment->histories);
}

// A failure to read is recorded in `damage`.
static void load_segment(const SignalLog *log, int64_t number, double *histories, Error *damage) {
    const Path path = checkpoint_segment_path(log->run->spec.path, number);
    CheckpointReader reader;
    checkpoint_open(log->run->comm, path.text, &reader);
    if (archive_is_sound(&reader.archive) && log->run->comm->error.status == OK)
        serialize_segment(&(SignalSegment){log, log->per_segment, histories}, &reader.archive);
    if (!checkpoint_close(&reader))
        fail(damage, FAILED, "the replicas' signals in '%.400s' are lost: %.400s", path.text,
             reader.file.error.message);
}

static Status save_segment(SignalLog *log) {
    const ResultSpec *spec = &log->run->spec;
    return checkpoint_write(
        log->run->comm, &(Checkpoint){checkpoint_segment_path(spec->path, full_segments(log) - 1),
                                      spec->provenance, spec->abort_handler, serialize_segment,
                                      &(SignalSegment){log, log->per_segment, log->histories}});
}

static int owner_of(const SignalLog *log, int64_t index) {
    const int64_t slot = (index - log->first) % log->per_segment;
    int rank = 0;
    while (block_range(log->per_segment, rank + 1, log->run->comm->size).first <= slot)
        rank++;
    return rank;
}

// A message holds the replica's index, followed by its history.
Status signal_log_add(SignalLog *log, int64_t index, const double *history) {
    Comm *comm = log->run->comm;
    const size_t bytes = (size_t)history_length(log) * sizeof *history;
    ExchangeBuffer out = {0}, in = {0};
    double *packed = history
                         ? exchange_buffer_add(&out, owner_of(log, index), 1 + history_length(log),
                                               sizeof *packed, &comm->error)
                         : NULL;
    if (packed) packed[0] = (double)index, memcpy(packed + 1, history, bytes);
    const int64_t end = log->replicas + comm_sum(comm, history != NULL);
    sparse_exchange(comm, &out, &in);
    while (log->replicas < end && comm->error.status == OK) {
        const int64_t place = in_open_segment(log) - own_slots(log, log->per_segment).first;
        for (int m = 0; m < in.count; m++) {
            const double *received = message_data(&in, m);
            if (received[0] == (double)log->replicas)
                memcpy(log->histories + place * history_length(log), received + 1, bytes);
        }
        log->replicas++;
        if (in_open_segment(log) == 0 && save_segment(log) != OK) log->replicas--;
    }
    exchange_buffer_release(&out);
    exchange_buffer_release(&in);
    return comm->error.status;
}

void signal_log_serialize(SignalLog *log, int64_t replicas, Archive *archive) {
    if (archive_is_loading(archive)) log->first = log->replicas = replicas;
    archive_integer(archive, "signals/first", &log->first);
    archive_integer(archive, "signals/per_segment", &log->per_segment);
    if (archive_is_loading(archive)) {
        archive_validate(archive, "signals/first",
                         log->first >= 0 && log->first <= replicas && log->per_segment > 0);
        if (!archive_is_sound(archive)) return;
        free(log->histories);
        if (!(log->histories = allocate_block(log))) return;
        for (int64_t s = 0; s < full_segments(log) && archive->damage->status == OK; s++)
            load_segment(log, s, log->histories, archive->damage);
    }
    if (in_open_segment(log) > 0)
        serialize_segment(&(SignalSegment){log, in_open_segment(log), log->histories}, archive);
}

// Writes a segment's first `count` replicas, which begin at the result's replica `first`.
static Status write_segment(const SignalLog *log, Result *result, int64_t first, int64_t count,
                            const double *histories) {
    const Range slots = own_slots(log, count);
    return result_add_signals(result, (Range){first + slots.first, slots.count}, histories);
}

static Status write_stored(const SignalLog *log, Result *result, double *histories) {
    Comm *comm = log->run->comm;
    for (int64_t i = 0; i < own_slots(log, log->first).count * history_length(log); i++)
        histories[i] = NAN;
    for (int64_t done = 0; done < log->first; done += log->per_segment)
        TRY(write_segment(log, result, done, log->first - done, histories));
    for (int64_t s = 0; s < full_segments(log); s++) {
        load_segment(log, s, histories, &comm->error);
        TRY(comm->error.status);
        TRY(write_segment(log, result, log->first + s * log->per_segment, log->per_segment,
                          histories));
    }
    return OK;
}

Status signal_log_write(const SignalLog *log, Result *result) {
    TRY(result_begin_signals(result));
    double *histories = allocate_block(log);
    if (histories) write_stored(log, result, histories);
    free(histories);
    TRY(log->run->comm->error.status);
    return write_segment(log, result, log->replicas - in_open_segment(log), in_open_segment(log),
                         log->histories);
}
