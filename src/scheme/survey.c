#include "scheme/survey.h"

#include <string.h>

#include "scheme/sampling.h"

enum { INITIAL_POINTS = 384, SOURCE_POINTS = 128, SOURCE_TIMES = 12, SERIES_POINTS = 2048 };

// A field on side² points that include the edges of `bounds`.
typedef struct {
    Bounds bounds;
    int side;
    double *values;
} Picture;

static double picture_x1(const Picture *picture, int64_t point) {
    const double part = (double)(point % picture->side) / (picture->side - 1);
    return picture->bounds.low1 * (1 - part) + picture->bounds.high1 * part;
}

static double picture_x2(const Picture *picture, int64_t point) {
    const int64_t row = point / picture->side;
    const double part = (double)row / (picture->side - 1);
    return picture->bounds.low2 * (1 - part) + picture->bounds.high2 * part;
}

static Status take_picture(Team *team, const Field *field, double t, const Picture *picture) {
    const int64_t total = (int64_t)picture->side * picture->side;
    const Range mine = team_share(team, total);
    for (int64_t p = mine.first; p < mine.first + mine.count; p++)
        picture->values[p] =
            field_checked(field, picture_x1(picture, p), picture_x2(picture, p), t, &team->error);
    TRY(team_agree(team));
    return team_complete_shares(team, picture->values, total, sizeof(double));
}

// Integrals over pictures.
typedef struct {
    double peak, peak_x1, peak_x2;
    double squares, slopes1, slopes2, area;
    Bounds support;
} Shape;

static void add_picture(const Picture *picture, Shape *shape) {
    const int side = picture->side;
    const int64_t total = (int64_t)side * side;
    const double h1 = bounds_width(picture->bounds) / (side - 1);
    const double h2 = bounds_height(picture->bounds) / (side - 1);
    const double *f = picture->values, peak = span_magnitude(span_of(f, total));
    double mass = 0, squares = 0;
    for (int64_t p = 0; p < total && peak > 0; p++) {
        const double x1 = picture_x1(picture, p), x2 = picture_x2(picture, p);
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
    shape->support = bounds_meet(shape->support, picture->bounds);
    shape->squares += squares;
    if (squares > 0) shape->area = greater(shape->area, square(mass) / squares);
}

// A field that is cut off at the box varies over the box, however flat it is inside.
static double length_of(const Shape *shape) {
    return lesser(sqrt(shape->squares / (shape->slopes1 + shape->slopes2)),
                  bounds_height(shape->support) / 2);
}

static void add_shape(const Flow *flow, const Shape *shape, double vorticity, Scales *scales) {
    if (shape->squares == 0) return;
    const double width = bounds_width(shape->support);
    const bool endless = flow->period > 0 && width > 0.99 * flow->period;
    const double along =
        lesser(sqrt(shape->squares / shape->slopes1), endless ? INFINITY : width / 2);
    // Much weaker vorticity does not set the resolution.
    if (vorticity > 20 * scales->vorticity) scales->length = scales->length_along = INFINITY;
    if (vorticity > scales->vorticity / 20) {
        scales->length = lesser(scales->length, lesser(length_of(shape), along));
        scales->length_along = lesser(scales->length_along, along);
    }
    scales->vorticity = greater(scales->vorticity, vorticity);
    scales->area = greater(scales->area, shape->area);
    scales->support = bounds_join(scales->support, shape->support);
}

// The greatest magnitude of a field at one place through the run. It also raises the frequency.
static double watch(Team *team, const Flow *flow, const Field *field, double x1, double x2,
                    Scales *scales) {
    const int points = field->steady || !field->at ? 0 : SERIES_POINTS;
    const double step = flow->t_end / SERIES_POINTS;
    double last = field_checked(field, x1, x2, 0, &team->error), peak = fabs(last), squares = 0,
           rates = 0;
    for (int i = 1; i <= points; i++) {
        const double value = field_checked(field, x1, x2, i * step, &team->error);
        peak = greater(peak, fabs(value));
        squares += square(value);
        rates += square((value - last) / step);
        last = value;
    }
    if (squares > 0) scales->frequency = greater(scales->frequency, sqrt(rates / squares));
    return peak;
}

// Looks at the whole box, and then closer if the field fills little of it.
static Status survey_field(Team *team, const Flow *flow, const Field *field, int times,
                           Picture picture, Shape *shape) {
    picture.bounds = box_bounds(flow);
    for (int look = 0; look < 2; look++) {
        *shape = (Shape){.support = NO_BOUNDS};
        for (int i = 0; i < times; i++) {
            // Uneven times do not fall in step with a periodic source.
            const double t = times > 1 ? flow->t_end * pow((double)i / (times - 1), sqrt(2)) : 0;
            TRY(take_picture(team, field, t, &picture));
            add_picture(&picture, shape);
        }
        if (shape->squares == 0 ||
            length_of(shape) * picture.side >
                3 * greater(bounds_width(picture.bounds), bounds_height(picture.bounds)))
            break;
        picture.bounds = shape->support;
    }
    return OK;
}

// Point vortices are seen as they will be once they have diffused for part of the run.
static void survey_vortices(const Flow *flow, Picture picture, Shape *shape) {
    Bounds bounds = NO_BOUNDS;
    for (int64_t v = 0; v < flow->vortex_count; v++)
        bounds = bounds_add(bounds, flow->vortices[v].x1, flow->vortices[v].x2);
    const double extent = greater(bounds_width(bounds), bounds_height(bounds));
    const double h = greater(2 * sqrt(flow->nu * flow->t_end), extent / (picture.side - 4));
    picture.side = (int)(extent / h) + 4;
    const double side = h * (picture.side - 1);
    picture.bounds =
        (Bounds){bounds.low1 - h, bounds.low1 - h + side, bounds.low2 - h, bounds.low2 - h + side};
    memset(picture.values, 0, (size_t)picture.side * (size_t)picture.side * sizeof(double));
    for (const Vortex *v = flow->vortices; v < flow->vortices + flow->vortex_count; v++)
        picture.values[llround((v->x2 - picture.bounds.low2) / h) * picture.side +
                       llround((v->x1 - picture.bounds.low1) / h)] += v->circulation / square(h);
    *shape = (Shape){.support = NO_BOUNDS};
    add_picture(&picture, shape);
}

static Status survey_vorticity(Team *team, const Flow *flow, double *values, Scales *scales) {
    Shape shape;
    if (flow->omega0.at) {
        TRY(survey_field(team, flow, &flow->omega0, 1,
                         (Picture){.side = INITIAL_POINTS, .values = values}, &shape));
        add_shape(flow, &shape, shape.peak, scales);
    }
    if (flow->vortex_count > 0) {
        survey_vortices(flow, (Picture){.side = INITIAL_POINTS, .values = values}, &shape);
        add_shape(flow, &shape, shape.peak, scales);
    }
    if (!flow->source.at) return OK;
    TRY(survey_field(team, flow, &flow->source, flow->source.steady ? 1 : SOURCE_TIMES,
                     (Picture){.side = SOURCE_POINTS, .values = values}, &shape));
    if (shape.squares == 0) return OK;
    watch(team, flow, &flow->source, shape.peak_x1, shape.peak_x2, scales);
    // Vorticity builds up until the run ends, it diffuses, or its own flow carries it off.
    const double build_up =
        lesser(lesser(flow->t_end, square(length_of(&shape)) / flow->nu), 8 / sqrt(shape.peak));
    add_shape(flow, &shape, shape.peak * build_up, scales);
    return OK;
}

Status survey_flow(Team *team, const Flow *flow, Scales *scales) {
    *scales = (Scales){.length = INFINITY, .length_along = INFINITY, .support = NO_BOUNDS};
    double *values =
        allocate(&team->error, (int64_t)INITIAL_POINTS * INITIAL_POINTS, sizeof *values);
    if (team_agree(team) == OK) survey_vorticity(team, flow, values, scales);
    free(values);
    scales->stream = watch(team, flow, &flow->stream, 0, 0, scales);
    const Picture wall = {box_bounds(flow), 17, NULL};
    for (int p = 0; flow->theta.at && p < wall.side; p++) {
        Scales here = *scales; // near its zeros θ may vary fast, to no effect
        const double peak = watch(team, flow, &flow->theta, picture_x1(&wall, p), 0, &here);
        if (peak > scales->wall_theta) {
            scales->wall_theta = peak;
            scales->frequency = lesser(here.frequency, 100 / flow->t_end + scales->frequency);
        }
    }
    return team_agree(team);
}
