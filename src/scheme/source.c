#include "scheme/source.h"

static Status append_vortices(const Flow *flow, Cells *cells, Error *error) {
    const int64_t first = cells->count;
    TRY(cells_extend(cells, flow->vortex_count, error));
    for (int64_t v = 0; v < flow->vortex_count; v++) {
        const Vortex *vortex = &flow->vortices[v];
        cells->cell[first + v] = (Cell){.x1 = vortex->x1, .x2 = vortex->x2};
        cells->amount[first + v] = vortex->circulation;
    }
    return cells_sort(cells, first, error);
}

Status source_lay_initial(const StepContext *context, const Scheme *scheme, const Layer *layer,
                          Cells *cells) {
    Error *error = &context->team->error;
    if (context->flow->omega0.at) TRY(scheme->lay_initial(context, cells));
    if (append_vortices(context->flow, cells, error) == OK)
        cells_append(cells, &layer->cells, error);
    return team_agree(context->team);
}

Status source_create(const StepContext *context, const Scheme *scheme, const Layer *layer,
                     Source *source) {
    Error *error = &context->team->error;
    *source = (Source){.time = NAN};
    if (context->flow->source.at)
        scheme->lay_source(context->flow, context->method, &source->cells, error);
    source->first_layer_cell = source->cells.count;
    cells_append(&source->cells, &layer->cells, error);
    return team_agree(context->team);
}

void source_release(Source *source) {
    cells_release(&source->cells);
}

Status source_update(const StepContext *context, Source *source, double time,
                     const double *layer_amounts) {
    const Field *field = &context->flow->source;
    if (field->steady) time = 0;
    if (field->at && source->time != time)
        TRY(cells_sample(context->team, &source->cells, (Range){0, source->first_layer_cell},
                         context->flow, field, time));
    source->time = time;
    for (int64_t c = source->first_layer_cell; c < source->cells.count; c++)
        source->cells.amount[c] = *layer_amounts++;
    return OK;
}
