#include "scheme/field_source.h"

#include "scheme/schemes.h"

typedef struct {
    Source source;
    const Population *population;
    const Scheme *scheme;
    PrescribedFields fields;
    Cells rate;       // the amounts of G at `rate_time`
    double rate_time; // NaN until G has been sampled
    LeafCells leaves; // working memory
} FieldSource;

static Status append_points(const FieldSource *self, Cells *cells) {
    Comm *comm = self->population->context->comm;
    const bool distributes = self->scheme->distributes_cells;
    const int64_t first = cells->count, total = self->fields.point_count;
    const Range local = distributes ? comm_local_range(comm, total) : (Range){0, total};
    if (cells_extend(cells, local.count, &comm->error) == OK)
        for (int64_t v = 0; v < local.count; v++) {
            const Vortex *vortex = &self->fields.points[local.first + v];
            cells->cell[first + v] = (Cell){.x1 = vortex->x1, .x2 = vortex->x2};
            cells->amount[first + v] = vortex->circulation;
        }
    if (distributes) return cells_distribute(comm, cells);
    cells_sort(cells, first, &comm->error);
    return comm_check_error(comm);
}

static Status initial(Source *source, Cells *cells) {
    const FieldSource *self = (FieldSource *)source;
    LeafCells leaves = {0};
    if (vorticity_exists(self->fields.initial))
        self->scheme->sample(self->population, (FieldRequest){self->fields.initial, 0, true},
                             &leaves, cells);
    leaf_cells_release(&leaves);
    TRY(self->population->context->comm->error.status);
    return self->fields.point_count > 0 ? append_points(self, cells) : OK;
}

// The cells sampled at one step's end are reused at the start of the next.
static Status rate(Source *source, int end, double time, const Cells **cells) {
    (void)end;
    FieldSource *self = (FieldSource *)source;
    const VorticityField *field = self->fields.rate;
    *cells = &self->rate;
    if (!vorticity_varies_in_time(field)) time = 0;
    if (!source->has_rate || time == self->rate_time) return OK;
    TRY(self->scheme->sample(self->population, (FieldRequest){field, time, false}, &self->leaves,
                             &self->rate));
    self->rate_time = time;
    return OK;
}

static void destroy(Source *source) {
    FieldSource *self = (FieldSource *)source;
    cells_release(&self->rate);
    leaf_cells_release(&self->leaves);
    free(self);
}

static const SourceOps FIELD_SOURCE = {.initial = initial, .rate = rate, .destroy = destroy};

Source *field_source_create(const Population *population, PrescribedFields fields) {
    const StepContext *context = population->context;
    FieldSource *self = allocate(&context->comm->error, 1, sizeof *self);
    if (!self) return NULL;
    *self = (FieldSource){.source = {.ops = &FIELD_SOURCE,
                                     .has_rate = vorticity_exists(fields.rate),
                                     .treatment = TREATMENT_TWIN,
                                     .purposes = {DRAW_EARLY_SOURCE, DRAW_LATE_SOURCE}},
                          .population = population,
                          .scheme = SCHEMES[context->method->scheme],
                          .fields = fields,
                          .rate_time = NAN};
    return &self->source;
}
