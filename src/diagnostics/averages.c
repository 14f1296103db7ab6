#include "diagnostics/averages.h"

static int count_fields(const RecordLayout *record) {
    int count = 0;
    while (count < record->count && record->outputs[count].placement == TIME_MEAN)
        count++;
    return count;
}

Status averages_create(Comm *comm, double from, const OutputLayout *layout, Averages *averages) {
    const Range block = comm_local_range(comm, grid_point_count(layout));
    const int fields = count_fields(&layout->averages);
    *averages = (Averages){
        layout,
        from,
        block,
        fields,
        .latest = allocate(&comm->error, fields * block.count, sizeof(double)),
        .sample = allocate(&comm->error, fields * block.count, sizeof(double)),
        .sums = allocate(&comm->error, layout->averages.count * block.count, sizeof(double))};
    return comm_check_error(comm);
}

void averages_release(Averages *averages) {
    free(averages->latest);
    free(averages->sample);
    free(averages->sums);
    *averages = (Averages){0};
}

double averages_stored_bytes(const OutputLayout *layout) {
    const int64_t latest = count_fields(&layout->averages) * grid_point_count(layout);
    return (double)(layout->averages.length + latest) * sizeof(double);
}

// Adds the latest sample by Welford's update, which keeps small fluctuations accurate beside a
// large mean. `total` includes `weight`. The covariances need the means from before the update.
static void accumulate(Averages *averages, double weight, double total) {
    const RecordLayout *record = &averages->layout->averages;
    const int64_t count = averages->block.count;
    const double fraction = weight / total, product_weight = weight * (1 - fraction);
    const double *latest = averages->latest;
    double *sums = averages->sums;
    for (int c = averages->field_count; c < record->count; c++) {
        const int64_t a = record->outputs[c].factors[0] * count,
                      b = record->outputs[c].factors[1] * count;
        for (int64_t i = 0; i < count; i++)
            sums[c * count + i] +=
                product_weight * (latest[a + i] - sums[a + i]) * (latest[b + i] - sums[b + i]);
    }
    for (int64_t i = 0; i < averages->field_count * count; i++)
        sums[i] += fraction * (latest[i] - sums[i]);
}

static Status take_sample(Averages *averages, Diagnostics *diagnostics, const Solution *solution,
                          const double *frame) {
    const OutputLayout *layout = averages->layout;
    const Range block = averages->block;
    NamedValues fields[MAX_OUTPUTS];
    for (int f = 0; f < averages->field_count; f++) {
        fields[f] =
            (NamedValues){layout->averages.outputs[f].name, averages->sample + f * block.count};
        const int64_t first =
            record_find(&layout->frame, ON_GRID, fields[f].name)->offset + block.first;
        for (int64_t i = 0; frame && i < block.count; i++)
            fields[f].values[i] = frame[first + i];
    }
    if (frame) return OK;
    Profile *profile = &solution->context->comm->profile;
    const Phase outer = profile_enter(profile, PHASE_MEASURE);
    TRY(measure_grid_block(diagnostics, solution, layout, fields, averages->field_count));
    profile_enter(profile, outer);
    return OK;
}

Status averages_add(Averages *averages, Diagnostics *diagnostics, const Solution *solution,
                    const double *frame) {
    TRY(take_sample(averages, diagnostics, solution, frame));
    // The line between two samples is integrated over the part of it that comes after `from`.
    const double time = solution->context->counters->time, before = averages->latest_time;
    const double length = averages->samples > 0 ? time - max(before, averages->from) : 0;
    const double earlier_weight = length > 0 ? square(length) / (2 * (time - before)) : 0;
    if (length > 0) accumulate(averages, earlier_weight, averages->duration + earlier_weight);
    double *spare = averages->latest;
    averages->latest = averages->sample, averages->sample = spare;
    if (length > 0) accumulate(averages, length - earlier_weight, averages->duration + length);
    averages->samples++;
    averages->latest_time = time;
    averages->duration += max(length, 0);
    return OK;
}

void averages_begin_anew(Averages *averages) {
    averages->duration = 0;
    for (int64_t i = 0; i < averages->layout->averages.count * averages->block.count; i++)
        averages->sums[i] = 0;
}

void averages_read(Comm *comm, const Averages *averages, double *values) {
    const RecordLayout *record = &averages->layout->averages;
    const Range block = averages->block;
    const double duration = averages->duration;
    for (int a = 0; a < record->count; a++) {
        const Output *output = &record->outputs[a];
        const double divisor = output->placement == TIME_MEAN ? 1 : duration;
        for (int64_t i = 0; i < block.count; i++)
            values[output->offset + block.first + i] =
                duration > 0 ? averages->sums[a * block.count + i] / divisor : NAN;
        comm_allgather_blocks(comm, values + output->offset, output->count);
    }
}

// Transfers a block for each of the record's first `count` outputs.
static void serialize_blocks(const Averages *averages, Archive *archive, const char *group,
                             double *values, int count) {
    const int64_t length = averages->block.count;
    const size_t mark = archive_enter(archive, group);
    for (int64_t i = 0; archive_is_loading(archive) && i < count * length; i++)
        values[i] = NAN;
    for (int a = 0; a < count; a++)
        archive_distributed(archive, averages->layout->averages.outputs[a].name, ITEM_REAL,
                            values + a * length, length);
    archive_leave(archive, mark);
}

// Arrays that are still zero are not stored, so averages may be added to a run that had none.
void averages_serialize(Averages *averages, Archive *archive) {
    const size_t mark = archive_enter(archive, "time_averages");
    archive_integer(archive, "samples", &averages->samples);
    archive_real(archive, "latest_time", &averages->latest_time);
    archive_real(archive, "duration", &averages->duration);
    if (averages->samples > 0)
        serialize_blocks(averages, archive, "latest", averages->latest, averages->field_count);
    if (averages->duration > 0)
        serialize_blocks(averages, archive, "sums", averages->sums,
                         averages->layout->averages.count);
    archive_leave(archive, mark);
}
