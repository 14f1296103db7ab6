#include "diagnostics/interval_means.h"

Status interval_means_create(Comm *comm, const OutputLayout *layout, IntervalMeans *means) {
    const int64_t length = layout->row.length;
    *means = (IntervalMeans){layout, .integrals = allocate(&comm->error, length, sizeof(double)),
                             .latest = allocate(&comm->error, length, sizeof(double)),
                             .sample = allocate(&comm->error, length, sizeof(double))};
    return comm_check_error(comm);
}

void interval_means_release(IntervalMeans *means) {
    free(means->integrals);
    free(means->latest);
    free(means->sample);
    *means = (IntervalMeans){0};
}

// Puts the present value of each quantity in the place of its mean.
static Status measure_placement(const RecordLayout *row, Placement placement,
                                Diagnostics *diagnostics, const Solution *solution,
                                double *values) {
    NamedValues requests[MAX_OUTPUTS];
    int count = 0;
    for (const Output *output = row->outputs; output < row->outputs + row->count; output++)
        if (output->is_interval_mean && output->placement == placement)
            requests[count++] =
                (NamedValues){row->outputs[output->factors[0]].name, values + output->offset};
    return measure(diagnostics, solution, placement == IN_HISTORY ? HISTORY_VALUE : SURFACE_VALUES,
                   (SamplePoints){0}, requests, count);
}

// Makes the present values the latest. The ones before them are then in `sample`.
static Status take_sample(IntervalMeans *means, Diagnostics *diagnostics,
                          const Solution *solution) {
    double *values = means->sample;
    TRY(measure_placement(&means->layout->row, IN_HISTORY, diagnostics, solution, values));
    TRY(measure_placement(&means->layout->row, PER_SURFACE, diagnostics, solution, values));
    means->sample = means->latest, means->latest = values;
    means->latest_time = solution->context->counters->time;
    return OK;
}

static void begin_interval(IntervalMeans *means, double time) {
    means->row_time = time;
    memset(means->integrals, 0, (size_t)means->layout->row.length * sizeof *means->integrals);
}

Status interval_means_resume(IntervalMeans *means, Diagnostics *diagnostics,
                             const Solution *solution, double row_time) {
    means->row_time = row_time;
    if (solution->context->counters->time == row_time) begin_interval(means, row_time);
    return take_sample(means, diagnostics, solution);
}

Status interval_means_add_step(IntervalMeans *means, Diagnostics *diagnostics,
                               const Solution *solution) {
    const double dt = solution->context->counters->time - means->latest_time;
    TRY(take_sample(means, diagnostics, solution));
    for (int64_t i = 0; i < means->layout->row.length; i++)
        means->integrals[i] += dt / 2 * (means->sample[i] + means->latest[i]);
    return OK;
}

void interval_means_complete_row(IntervalMeans *means, double *row) {
    const RecordLayout *record = &means->layout->row;
    const double length = row[0] - means->row_time;
    for (const Output *output = record->outputs; output < record->outputs + record->count; output++)
        for (int64_t i = 0; output->is_interval_mean && i < output->count; i++)
            row[output->offset + i] = length > 0
                                          ? means->integrals[output->offset + i] / length
                                          : row[record->outputs[output->factors[0]].offset + i];
    begin_interval(means, row[0]);
}

void interval_means_serialize(IntervalMeans *means, Archive *archive) {
    const RecordLayout *row = &means->layout->row;
    for (const Output *output = row->outputs; output < row->outputs + row->count; output++) {
        if (!output->is_interval_mean) continue;
        double *integrals = means->integrals + output->offset;
        for (int64_t i = 0; archive_is_loading(archive) && i < output->count; i++)
            integrals[i] = NAN;
        const size_t mark =
            archive_enter(archive, output->placement == IN_HISTORY ? "interval_integrals/scalars"
                                                                   : "interval_integrals/surfaces");
        archive_reals(archive, row->outputs[output->factors[0]].name, integrals, output->count);
        archive_leave(archive, mark);
    }
}
