#include "diagnostics/averages.h"

Status averages_create(Comm *comm, double from, Axis x1, Axis x2, Averages *averages) {
    const Range share = comm_local_range(comm, x1.count * x2.count);
    *averages = (Averages){from,
                           x1,
                           x2,
                           share,
                           .points = allocate(&comm->error, share.count, sizeof(PointAverage)),
                           .sample = allocate(&comm->error, 3 * share.count, sizeof(double))};
    return comm_check_error(comm);
}

void averages_release(Averages *averages) {
    free(averages->points);
    free(averages->sample);
    *averages = (Averages){0};
}

// Welford's update, so that small fluctuations survive beside a large mean. `total` includes
// `weight`.
static void fold(double *sums, const double *fields, double weight, double total) {
    const double departures[3] = {fields[0] - sums[MEAN_U1], fields[1] - sums[MEAN_U2],
                                  fields[2] - sums[MEAN_OMEGA]};
    const double share = weight / total, rest = weight * (1 - share);
    for (int f = 0; f < 3; f++)
        sums[f] += share * departures[f];
    sums[STRESS_11] += rest * departures[0] * departures[0];
    sums[STRESS_12] += rest * departures[0] * departures[1];
    sums[STRESS_22] += rest * departures[1] * departures[1];
}

Status averages_add(Averages *averages, Diagnostics *diagnostics, const Solution *solution) {
    const int64_t count = averages->share.count;
    double *const fields[3] = {averages->sample, averages->sample + count,
                               averages->sample + 2 * count};
    TRY(measure_share(diagnostics, solution, averages->x1, averages->x2, fields));
    // The line between two samples is integrated over the part of it that comes after `from`.
    AveragedSpan *span = &averages->span;
    const double time = solution->context->counters->time;
    const double length = span->samples > 0 ? time - max(span->latest_time, averages->from) : 0;
    const double earlier = length > 0 ? square(length) / (2 * (time - span->latest_time)) : 0;
    for (int64_t i = 0; i < count; i++) {
        PointAverage *point = &averages->points[i];
        if (length > 0) fold(point->sums, point->latest, earlier, span->duration + earlier);
        for (int f = 0; f < 3; f++)
            point->latest[f] = fields[f][i];
        if (length > 0) fold(point->sums, point->latest, length - earlier, span->duration + length);
    }
    *span = (AveragedSpan){span->samples + 1, time, span->duration + max(length, 0)};
    return OK;
}

void averages_read(Comm *comm, const Averages *averages, double *values) {
    const int64_t total = averages->x1.count * averages->x2.count;
    const double duration = averages->span.duration;
    for (int a = 0; a < AVERAGE_COUNT; a++) {
        double *mine = values + a * total + averages->share.first;
        for (int64_t i = 0; i < averages->share.count; i++)
            mine[i] =
                duration > 0 ? averages->points[i].sums[a] / (a < STRESS_11 ? 1 : duration) : NAN;
        comm_allgather_blocks(comm, values + a * total, total);
    }
}
