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
    Leaves leaves = {0};
    if (vorticity_exists(&context->flow->omega0))
        scheme->sample(context, &context->flow->omega0, 0, &leaves, cells);
    leaves_release(&leaves);
    TRY(error->status);
    if (append_vortices(context->flow, cells, error) == OK)
        cells_append(cells, &layer->cells, error);
    return team_agree(context->team);
}

Status source_at(const StepContext *context, const Scheme *scheme, Source *source, double time,
                 const Layer *layer, double *layer_amounts, const Cells **cells) {
    const VorticityField *field = &context->flow->source;
    if (!vorticity_varies_in_time(field)) time = 0;
    if (vorticity_exists(field) && !(source->is_known && source->time == time))
        TRY(scheme->sample(context, field, time, &source->leaves, &source->cells));
    source->is_known = true;
    source->time = time;
    *cells = layer->cells.count > 0 ? &source->joined : &source->cells;
    if (layer->cells.count == 0) return OK;

    Error *error = &context->team->error;
    Cells with_source = layer->cells;
    with_source.amount = layer_amounts;
    source->joined.count = 0;
    if (cells_append(&source->joined, &source->cells, error) == OK)
        cells_append(&source->joined, &with_source, error);
    return team_agree(context->team);
}

void source_release(Source *source) {
    cells_release(&source->cells);
    cells_release(&source->joined);
    leaves_release(&source->leaves);
}
