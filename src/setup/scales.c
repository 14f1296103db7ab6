#include "setup/scales.h"

#include <string.h>

#include "flow/sampling.h"

enum { INITIAL_POINTS = 384, SOURCE_POINTS = 128, SOURCE_TIMES = 12, SERIES_POINTS = 2048 };

// A field on side² points that include the edges of `bounds`.
typedef struct {
    Bounds bounds;
    int side;
    double *values;
} SampleGrid;

static double grid_x1(const SampleGrid *grid, int64_t point) {
    const double part = (double)(point % grid->side) / (grid->side - 1);
    return grid->bounds.low1 * (1 - part) + grid->bounds.high1 * part;
}

static double grid_x2(const SampleGrid *grid, int64_t point) {
    const int64_t row = point / grid->side;
    const double part = (double)row / (grid->side - 1);
    return grid->bounds.low2 * (1 - part) + grid->bounds.high2 * part;
}

static Status sample_field(Team *team, const Field *field, double t, const SampleGrid *grid) {
    const int64_t total = (int64_t)grid->side * grid->side;
    const Range mine = team_share(team, total);
    for (int64_t p = mine.first; p < mine.first + mine.count; p++)
        grid->values[p] = field_checked(field, grid_x1(grid, p), grid_x2(grid, p), t, &team->error);
    TRY(team_agree(team));
    return team_complete_shares(team, grid->values, total, sizeof(double));
}

// Integrals over sample grids.
typedef struct {
    double peak, peak_x1, peak_x2;
    double squares, slopes1, slopes2, area;
    Bounds support;
} FieldMoments;

static void add_moments(const SampleGrid *grid, FieldMoments *shape) {
    const int side = grid->side;
    const int64_t total = (int64_t)side * side;
    const double h1 = bounds_width(grid->bounds) / (side - 1);
    const double h2 = bounds_height(grid->bounds) / (side - 1);
    const double *f = grid->values, peak = span_magnitude(span_of(f, total));
    double mass = 0, squares = 0;
    for (int64_t p = 0; p < total && peak > 0; p++) {
        const double x1 = grid_x1(grid, p), x2 = grid_x2(grid, p);
        mass += fabs(f[p]) * h1 * h2;
        squares += square(f[p]) * h1 * h2;
        if (p % side > 0) shape->slopes1 += square(f[p] - f[p - 1]) * h2 / h1;
        if (p >= side) shape->slopes2 += square(f[p] - f[p - side]) * h1 / h2;
        if (fabs(f[p]) > 1e-3 * peak)
            shape->support =
                bounds_join(shape->support, bounds_widen((Bounds){x1, x1, x2, x2}, h1, h2));
        if (fabs(f[p]) > shape->peak) {
            shape->peak = fabs(f[p]);
            shape->peak_x1 = x1;
            shape->peak_x2 = x2;
        }
    }
    shape->support = bounds_meet(shape->support, grid->bounds);
    shape->squares += squares;
    if (squares > 0) shape->area = max(shape->area, square(mass) / squares);
}

// A field that is cut off at the box varies over the box, however flat it is inside.
static double length_of(const FieldMoments *shape) {
    return min(sqrt(shape->squares / (shape->slopes1 + shape->slopes2)),
               bounds_height(shape->support) / 2);
}

static void add_shape(const Flow *flow, const FieldMoments *shape, double vorticity,
                      Scales *scales) {
    if (shape->squares == 0) return;
    const double width = bounds_width(shape->support);
    const bool endless = flow->domain.period > 0 && width > 0.99 * flow->domain.period;
    const double along = min(sqrt(shape->squares / shape->slopes1), endless ? INFINITY : width / 2);
    // Much weaker vorticity does not set the resolution.
    if (vorticity > 20 * scales->vorticity) scales->length = scales->length_along = INFINITY;
    if (vorticity > scales->vorticity / 20) {
        scales->length = min(scales->length, min(length_of(shape), along));
        scales->length_along = min(scales->length_along, along);
    }
    scales->vorticity = max(scales->vorticity, vorticity);
    scales->area = max(scales->area, shape->area);
    scales->support = bounds_join(scales->support, shape->support);
}

// The greatest magnitude of a field at one place through the run. It also raises the frequency.
static double peak_in_time(Team *team, const Flow *flow, const Field *field, double x1, double x2,
                           Scales *scales) {
    const int points = field->steady || !field->at ? 0 : SERIES_POINTS;
    const double step = flow->t_end / SERIES_POINTS;
    double last = field_checked(field, x1, x2, 0, &team->error), peak = fabs(last), squares = 0,
           rates = 0;
    for (int i = 1; i <= points; i++) {
        const double value = field_checked(field, x1, x2, i * step, &team->error);
        peak = max(peak, fabs(value));
        squares += square(value);
        rates += square((value - last) / step);
        last = value;
    }
    if (squares > 0) scales->frequency = max(scales->frequency, sqrt(rates / squares));
    return peak;
}

// Looks at the whole box, and then closer if the field fills little of it.
static Status survey_field(Team *team, const Flow *flow, const Field *field, int times,
                           SampleGrid grid, FieldMoments *shape) {
    grid.bounds = box_bounds(flow);
    for (int look = 0; look < 2; look++) {
        *shape = (FieldMoments){.support = NO_BOUNDS};
        for (int i = 0; i < times; i++) {
            // Uneven times do not fall in step with a periodic source.
            const double t = times > 1 ? flow->t_end * pow((double)i / (times - 1), sqrt(2)) : 0;
            TRY(sample_field(team, field, t, &grid));
            add_moments(&grid, shape);
        }
        if (shape->squares == 0 ||
            length_of(shape) * grid.side >
                3 * max(bounds_width(grid.bounds), bounds_height(grid.bounds)))
            break;
        grid.bounds = shape->support;
    }
    return OK;
}

// Point vortices are seen as they will be once they have diffused for part of the run.
static void survey_vortices(const Flow *flow, SampleGrid grid, FieldMoments *shape) {
    Bounds bounds = NO_BOUNDS;
    for (int64_t v = 0; v < flow->vortex_count; v++)
        bounds = bounds_add(bounds, flow->vortices[v].x1, flow->vortices[v].x2);
    const double extent = max(bounds_width(bounds), bounds_height(bounds));
    const double h = max(2 * flow_diffusion_length(flow), extent / (grid.side - 4));
    grid.side = (int)(extent / h) + 4;
    const double side = h * (grid.side - 1);
    grid.bounds =
        (Bounds){bounds.low1 - h, bounds.low1 - h + side, bounds.low2 - h, bounds.low2 - h + side};
    memset(grid.values, 0, (size_t)grid.side * (size_t)grid.side * sizeof(double));
    for (const Vortex *v = flow->vortices; v < flow->vortices + flow->vortex_count; v++)
        grid.values[llround((v->x2 - grid.bounds.low2) / h) * grid.side +
                    llround((v->x1 - grid.bounds.low1) / h)] += v->circulation / square(h);
    *shape = (FieldMoments){.support = NO_BOUNDS};
    add_moments(&grid, shape);
}

static Status survey_vorticity(Team *team, const Flow *flow, double *values, Scales *scales) {
    FieldMoments shape;
    if (flow->omega0.at) {
        TRY(survey_field(team, flow, &flow->omega0, 1,
                         (SampleGrid){.side = INITIAL_POINTS, .values = values}, &shape));
        add_shape(flow, &shape, shape.peak, scales);
    }
    if (flow->vortex_count > 0) {
        survey_vortices(flow, (SampleGrid){.side = INITIAL_POINTS, .values = values}, &shape);
        add_shape(flow, &shape, shape.peak, scales);
    }
    if (!flow->source.at) return OK;
    TRY(survey_field(team, flow, &flow->source, flow->source.steady ? 1 : SOURCE_TIMES,
                     (SampleGrid){.side = SOURCE_POINTS, .values = values}, &shape));
    if (shape.squares == 0) return OK;
    peak_in_time(team, flow, &flow->source, shape.peak_x1, shape.peak_x2, scales);
    // Vorticity builds up until the run ends, it diffuses, or its own flow carries it off.
    const double build_up =
        min(min(flow->t_end, square(length_of(&shape)) / flow->nu), 8 / sqrt(shape.peak));
    add_shape(flow, &shape, shape.peak * build_up, scales);
    return OK;
}

Status scales_find(Team *team, const Flow *flow, Scales *scales) {
    *scales = (Scales){.length = INFINITY, .length_along = INFINITY, .support = NO_BOUNDS};
    double *values =
        allocate(&team->error, (int64_t)INITIAL_POINTS * INITIAL_POINTS, sizeof *values);
    if (team_agree(team) == OK) survey_vorticity(team, flow, values, scales);
    free(values);
    scales->stream = peak_in_time(team, flow, &flow->stream, 0, 0, scales);
    const SampleGrid wall = {box_bounds(flow), 17, NULL};
    for (int p = 0; flow->theta.at && p < wall.side; p++) {
        Scales here = *scales; // near its zeros θ may vary fast, to no effect
        const double peak = peak_in_time(team, flow, &flow->theta, grid_x1(&wall, p), 0, &here);
        if (peak > scales->wall_theta) {
            scales->wall_theta = peak;
            scales->frequency = min(here.frequency, 100 / flow->t_end + scales->frequency);
        }
    }
    return team_agree(team);
}
