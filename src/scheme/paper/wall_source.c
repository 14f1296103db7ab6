#include "scheme/paper/wall_source.h"

#include "boundary/flat/closures.h"

typedef struct {
    Source source;
    const StepContext *context;
    const WallState *wall;
    Cells cells;
} WallSource;

static Status rate(Source *source, int end, double time, const Cells **rates) {
    (void)end, (void)time;
    WallSource *self = (WallSource *)source;
    Comm *comm = self->context->comm;
    const Flow *flow = self->context->flow;
    const Panels panels = self->wall->panels;
    const double h2 = self->context->method->lattice_h[2];
    Cells *cells = &self->cells;
    cells->count = 0;
    cells_extend(cells, 2 * panels.count, &comm->error);
    TRY(comm_check_error(comm));
    for (int64_t p = 0; p < panels.count; p++) {
        const double h1 = panels.width * panel_sticking_share(&flow->domain, panels, p);
        const double amount = 2 * flow->nu * h1 * self->wall->theta[p] / h2;
        cells->cell[2 * p] = (Cell){.x1 = panel_centre(panels, p), .x2 = -h2};
        cells->cell[2 * p + 1] = (Cell){.x1 = panel_centre(panels, p), .x2 = 0};
        cells->amount[2 * p] = amount;
        cells->amount[2 * p + 1] = -amount;
    }
    *rates = cells;
    return OK;
}

static void destroy(Source *source) {
    cells_release(&((WallSource *)source)->cells);
    free(source);
}

static const SourceOps WALL_SOURCE = {.rate = rate, .destroy = destroy};

// No slip comes as a sheet instead, and with a lifting the particles need no wall term.
Source *wall_source_create(const StepContext *context, const WallState *wall) {
    const Closure *closure = &CLOSURES[context->method->wall];
    if (closure->cancels_slip || !closure->sheet || context->method->layer != 0) return NULL;
    WallSource *self = allocate(&context->comm->error, 1, sizeof *self);
    if (!self) return NULL;
    *self = (WallSource){.source = {.ops = &WALL_SOURCE,
                                    .has_rate = true,
                                    .is_explicit = true,
                                    .treatment = TREATMENT_NONE,
                                    .purposes = {DRAW_SHEET}},
                         .context = context,
                         .wall = wall};
    return &self->source;
}
