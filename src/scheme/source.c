#include "scheme/source.h"

static Status append_vortices(Team *team, const Flow *flow, bool deals, Cells *cells) {
    const int64_t first = cells->count;
    const Range mine =
        deals ? team_share(team, flow->vortex_count) : (Range){0, flow->vortex_count};
    if (cells_extend(cells, mine.count, &team->error) == OK)
        for (int64_t v = 0; v < mine.count; v++) {
            const Vortex *vortex = &flow->vortices[mine.first + v];
            cells->cell[first + v] = (Cell){.x1 = vortex->x1, .x2 = vortex->x2};
            cells->amount[first + v] = vortex->circulation;
        }
    if (deals) return cells_deal(team, cells);
    cells_sort(cells, first, &team->error);
    return team_agree(team);
}

// Every rank has all of the layer's cells.
static Status append_layer(Team *team, const Cells *of_layer, Cells *cells) {
    if (!cells->is_dealt || team->rank == team->size - 1)
        cells_append(cells, of_layer, &team->error);
    return team_agree(team);
}

Status source_lay_initial(const StepContext *context, const Scheme *scheme, const Layer *layer,
                          Cells *cells) {
    Error *error = &context->team->error;
    Leaves leaves = {0};
    if (vorticity_exists(&context->flow->omega0))
        scheme->sample(context, &context->flow->omega0, 0, &leaves, cells);
    leaves_release(&leaves);
    TRY(error->status);
    if (context->flow->vortex_count > 0)
        TRY(append_vortices(context->team, context->flow, scheme->deals_cells, cells));
    return append_layer(context->team, &layer->cells, cells);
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

    Cells with_source = layer->cells;
    with_source.amount = layer_amounts;
    source->joined.count = 0;
    source->joined.is_dealt = source->cells.is_dealt;
    cells_append(&source->joined, &source->cells, &context->team->error);
    return append_layer(context->team, &with_source, &source->joined);
}

void source_release(Source *source) {
    cells_release(&source->cells);
    cells_release(&source->joined);
    leaves_release(&source->leaves);
}
