#include "scheme/source.h"

static Status append_vortices(Comm *comm, const Flow *flow, bool distributes, Cells *cells) {
    const int64_t first = cells->count;
    const Range mine =
        distributes ? comm_local_range(comm, flow->vortex_count) : (Range){0, flow->vortex_count};
    if (cells_extend(cells, mine.count, &comm->error) == OK)
        for (int64_t v = 0; v < mine.count; v++) {
            const Vortex *vortex = &flow->vortices[mine.first + v];
            cells->cell[first + v] = (Cell){.x1 = vortex->x1, .x2 = vortex->x2};
            cells->amount[first + v] = vortex->circulation;
        }
    if (distributes) return cells_distribute(comm, cells);
    cells_sort(cells, first, &comm->error);
    return comm_check_error(comm);
}

// Every rank has all of the layer's cells.
static Status append_layer(Comm *comm, const Cells *of_layer, Cells *cells) {
    if (!cells->is_distributed || comm->rank == comm->size - 1)
        cells_append(cells, of_layer, &comm->error);
    return comm_check_error(comm);
}

Status source_lay_initial(const StepContext *context, const Scheme *scheme, const Lifting *layer,
                          Cells *cells) {
    Error *error = &context->comm->error;
    Leaves leaves = {0};
    if (vorticity_exists(&context->flow->omega0))
        scheme->sample(context, &context->flow->omega0, 0, &leaves, cells);
    leaves_release(&leaves);
    TRY(error->status);
    if (context->flow->vortex_count > 0)
        TRY(append_vortices(context->comm, context->flow, scheme->distributes_cells, cells));
    return append_layer(context->comm, &layer->cells, cells);
}

Status source_at(const StepContext *context, const Scheme *scheme, Source *source, double time,
                 const Lifting *layer, double *layer_amounts, const Cells **cells) {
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
    source->joined.is_distributed = source->cells.is_distributed;
    cells_append(&source->joined, &source->cells, &context->comm->error);
    return append_layer(context->comm, &with_source, &source->joined);
}

void source_release(Source *source) {
    cells_release(&source->cells);
    cells_release(&source->joined);
    leaves_release(&source->leaves);
}
